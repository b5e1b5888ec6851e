/** The HTTP side of `mincov collect`. A snapshot is acknowledged with 204 only once it is on disk. */
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { parseJson } from '../data/formats.js';
import { decodeSnapshot, type Hits } from '../data/snapshot.js';
import { decodeText } from '../data/text.js';
import { MincovError, type Warn } from '../errors.js';
import { checkOrigin, checkToken } from './access.js';
import { HitStore } from './hit-store.js';
import { type BodyLimits, readBody } from './read-body.js';
import { Refusal } from './refusal.js';

export interface ReceiverOptions extends BodyLimits {
  dataDir: string;
  origins: string[];
  token?: string;
}

/** With `maxBody`, this bounds the memory that senders can hold. */
const MAX_CONNECTIONS = 1024;
const LINGER_MS = 1000;
const REPEAT_WARNING_MS = 60_000;

const PREFLIGHT_HEADERS = {
  'access-control-allow-methods': 'POST',
  'access-control-allow-headers': 'authorization, content-type',
  'access-control-max-age': '86400',
};

export async function createReceiver(options: ReceiverOptions, warn: Warn): Promise<Server> {
  const store = await HitStore.open(options.dataDir, warn);
  const warnSometimes = throttle(warn);
  const timeouts = {
    headersTimeout: options.timeout,
    // `readBody` times the body, and can say why it gave up.
    requestTimeout: 0,
    connectionsCheckingInterval: Math.min(options.timeout, 1000),
  };
  const server = createServer(timeouts, (request, response) => {
    answer(request, response, store, options).catch((error: unknown) => {
      if (error instanceof Refusal) {
        warnSometimes({ code: error.code, message: `A request was refused. ${error.message}` });
        return refuse(request, response, error);
      }
      // The cause names local paths, so only the log gets it.
      warnSometimes({
        code: 'not-stored',
        message: `A snapshot was not stored. ${(error as Error).message}`,
      });
      refuse(
        request,
        response,
        new Refusal(503, 'not-stored', 'The snapshot was not stored. Send it again later.'),
      );
    });
  });
  server.maxConnections = MAX_CONNECTIONS;
  server.on('drop', () => {
    warnSometimes({
      code: 'receiver-busy',
      message: `A connection was dropped: ${MAX_CONNECTIONS} are open. Run more receivers.`,
    });
  });
  return server;
}

async function answer(
  request: IncomingMessage,
  response: ServerResponse,
  store: HitStore,
  options: ReceiverOptions,
): Promise<void> {
  const { origin } = request.headers;
  if (origin !== undefined) {
    checkOrigin(origin, options.origins);
    response.setHeader('access-control-allow-origin', origin).setHeader('vary', 'origin');
  }
  if (request.method === 'OPTIONS') return void response.writeHead(204, PREFLIGHT_HEADERS).end();
  if (request.method !== 'POST') {
    response.setHeader('allow', 'POST, OPTIONS');
    throw new Refusal(405, 'method-refused', 'This is mincov collect. It takes snapshots by POST.');
  }
  if (options.token !== undefined) checkToken(request, options.token);
  const body = await readBody(request, options);
  if (!body) return;
  const hits = parseBody(body);
  const unknown = await store.add(hits);
  if (unknown.length > 0) throw unknownPlans(unknown, hits.size);
  response.writeHead(204).end();
}

function parseBody(body: Buffer): Hits {
  try {
    return decodeSnapshot(parseJson(decodeText(body), 'The body'), 'The body');
  } catch (error) {
    throw error instanceof MincovError ? new Refusal(400, error.code, error.message) : error;
  }
}

function unknownPlans(unknown: string[], total: number): Refusal {
  const rest = unknown.length < total ? ' The other hits were stored.' : '';
  return new Refusal(
    422,
    'unknown-plan',
    `The data folder lacks ${unknown.length} of the snapshot's ${total} plans, such as ${unknown[0]}. ` +
      `Copy the plans of that build into it.${rest}`,
  );
}

function refuse(
  request: IncomingMessage,
  response: ServerResponse,
  { status, code, message }: Refusal,
): void {
  if (status === 401) response.setHeader('www-authenticate', 'Bearer');
  response.writeHead(status, {
    'content-type': 'text/plain; charset=utf-8',
    'x-content-type-options': 'nosniff',
  });
  response.end(`${message} [${code}]\n`);
  if (request.complete) return;
  // Closing on a sender that is still writing resets the connection, and it would never see the answer.
  const timer = setTimeout(() => request.socket.destroy(), LINGER_MS).unref();
  request.resume().once('end', () => clearTimeout(timer));
}

/** Senders cannot flood the log: each kind of warning shows once a minute. */
function throttle(warn: Warn): Warn {
  const lastShown = new Map<string, number>();
  return (warning) => {
    const now = performance.now();
    if (now - (lastShown.get(warning.code) ?? -Infinity) < REPEAT_WARNING_MS) return;
    lastShown.set(warning.code, now);
    warn(warning);
  };
}
