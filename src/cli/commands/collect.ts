/** `mincov collect`: receives snapshots over HTTP until it is told to stop. */
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { createReceiver } from '../../collect/receiver.js';
import { loadSettings } from '../../config/load-settings.js';
import { DATA_OPTIONS } from '../../config/options.js';
import { prepareDataFolder } from '../../data/data-folder.js';
import { errorCode } from '../../data/file-errors.js';
import { formatWarning, MincovError } from '../../errors.js';
import { parseFlags, usageError } from '../flags.js';
import { inform, warn } from '../messages.js';

const COMMAND = {
  usage: 'mincov collect [options]',
  summary: 'Receives snapshots from browsers and servers by HTTP POST, and ORs them into the data folder.',
  flags: {
    port: {
      type: 'number',
      short: 'p',
      min: 0,
      max: 65_535,
      description: 'The port; 0 takes a free one (7357)',
    },
    host: { type: 'string', value: 'address', description: 'The address to listen on (127.0.0.1)' },
    origin: { type: 'list', value: 'url', description: 'Accept pages from here; * for anywhere (localhost)' },
    token: { type: 'string', value: 'text', description: 'Require this bearer token ($MINCOV_TOKEN)' },
    maxBody: {
      type: 'number',
      min: 64,
      max: 2 ** 28,
      value: 'bytes',
      description: 'The largest body (1048576)',
    },
    timeout: {
      type: 'number',
      min: 1,
      max: 2 ** 31 - 1,
      value: 'ms',
      description: 'The time for the headers of a request, and for its body (10000)',
    },
    ...DATA_OPTIONS,
  },
} as const;

const LISTEN_CAUSES: Record<string, string> = {
  EADDRINUSE: 'the port is in use. Choose another with --port',
  EACCES: 'permission is denied. Choose a port above 1023 with --port',
  EADDRNOTAVAIL: 'this machine has no such address. Check --host',
  ENOTFOUND: 'the name is unknown. Check --host',
};

export async function main(args: string[]): Promise<number> {
  const { flags } = parseFlags(args, COMMAND);
  const {
    port = 7357,
    host = '127.0.0.1',
    origin = [],
    token = process.env.MINCOV_TOKEN,
    maxBody = 2 ** 20,
    timeout = 10_000,
    ...config
  } = flags;
  for (const [name, value] of Object.entries({ port, timeout })) {
    if (!Number.isInteger(value))
      throw usageError(COMMAND, `--${name} takes a whole number, not "${value}".`);
  }
  // An empty token is most likely a secret that failed to arrive, so it must not mean "no token".
  if (token !== undefined && !/^[!-~]+$/.test(token)) {
    throw usageError(
      COMMAND,
      'The token (--token or MINCOV_TOKEN) must be ASCII without spaces, and not empty.',
    );
  }
  const origins = origin.flatMap((list) => list.split(',')).map((text) => toOrigin(text.trim()));
  const { dataDir } = await loadSettings(config, { warn });
  prepareDataFolder(dataDir);

  // The shared `warn` shows a message once and remembers it for ever; the receiver has its own limit.
  const server = await createReceiver({ dataDir, origins, token, maxBody, timeout }, (warning) => {
    process.stderr.write(formatWarning(warning));
  });
  const url = await listen(server, port, host);
  const stopped = Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
  // Losing the reader of the log is no reason to stop collecting.
  process.stderr.on('error', () => {});
  if (readdirSync(join(dataDir, 'plans')).length === 0) {
    warn({
      code: 'no-plans',
      message: `${dataDir} holds no plans yet, so no hits will fit. Build with a mincov plugin, or copy a build's plans there.`,
    });
  }
  inform(`Collecting into ${dataDir}. Stop with Ctrl-C, and see the results with "mincov report".`);
  process.stdout.write(`${url}\n`);

  await stopped;
  await close(server);
  return 0;
}

/** In the spelling of a browser's `Origin` header. */
function toOrigin(text: string): string {
  if (text === '*' || text === 'null') return text;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.host && !url.host.includes('*') && url.pathname.length <= 1) return `${url.protocol}//${url.host}`;
  throw usageError(
    COMMAND,
    `--origin takes a scheme and a host, such as https://app.example.com, not "${text}".`,
  );
}

async function listen(server: Server, port: number, host: string): Promise<string> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const cause = LISTEN_CAUSES[errorCode(error) ?? ''] ?? (error as Error).message;
    throw new MincovError('cannot-listen', `Cannot listen on ${host}, port ${port}: ${cause}.`, {
      cause: error,
    });
  }
  const { address, family, port: bound } = server.address() as AddressInfo;
  return `http://${family === 'IPv6' ? `[${address}]` : address}:${bound}/`;
}

/** Gives requests that are under way a moment to finish. */
async function close(server: Server): Promise<void> {
  const timer = setTimeout(() => server.closeAllConnections(), 1000);
  await once(server.close(), 'close');
  clearTimeout(timer);
}
