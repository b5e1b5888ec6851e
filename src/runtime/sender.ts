import { takeSnapshot, type Snapshot } from './registry.js';

interface HttpTransport {
  /** Where `mincov collect` listens. */
  url: string;
  /** The value of its `--token`. */
  token?: string;
  send?: undefined;
}

interface OwnTransport {
  /** Gets a snapshot as one line of JSON. Throw, reject or return `false` to have its hits sent again. */
  send: (json: string) => unknown;
}

export type SendOptions = (HttpTransport | OwnTransport) & {
  /** Milliseconds between looks for new hits. The default is 10,000. */
  interval?: number;
};

export interface Sender {
  /** Sends what is new. Resolves to whether it was all acknowledged, and never rejects. */
  flush(): Promise<boolean>;
  /** Sends what is new one last time, as `flush` does. */
  stop(): Promise<boolean>;
}

/** Requests that may outlive their page share 64 KiB. This leaves about half to the application's own. */
const PART_BYTES = 32_000;
/** A plan id with its quotes, colon and comma. */
const ENTRY_BYTES = 26;
const ENVELOPE_BYTES = 50;
const TIMEOUT_MS = 15_000;
const HIDE_EVENTS = ['visibilitychange', 'pagehide'];

async function post({ url, token }: HttpTransport, body: string): Promise<boolean> {
  const response = await fetch(url, {
    method: 'POST',
    body,
    headers: token ? { authorization: `Bearer ${token}` } : {},
    keepalive: body.length < PART_BYTES + ENVELOPE_BYTES,
    signal: AbortSignal.timeout?.(TIMEOUT_MS),
  });
  return response.ok;
}

/** Sends the hits of this page, worker or process on an interval, and when the page is hidden. */
export function startSending(options: SendOptions): Sender {
  const acknowledged: Snapshot['hits'] = {};
  // Leaving a page fires both events: the second joins the request that the first one made.
  const underway: Record<string, unknown> = {};

  // A receiver that lacks one plan refuses its part every time, which must not hold back the later parts.
  const sendParts = async (refused: Snapshot['hits']): Promise<boolean> => {
    let json = '';
    try {
      const snapshot = takeSnapshot();
      const { hits } = snapshot;
      let size = 0;
      for (const id of Object.keys(hits)) {
        const isFirst = !size;
        if (
          id in refused ||
          hits[id] === acknowledged[id] ||
          ((size += hits[id].length + ENTRY_BYTES) > PART_BYTES && !isFirst)
        ) {
          delete hits[id];
        }
      }
      if (!size) return true;
      json = JSON.stringify(snapshot);
      const answer = await (underway[json] ??= options.send ? options.send(json) : post(options, json));
      Object.assign(answer === false ? refused : acknowledged, hits);
      return (size <= PART_BYTES || (await sendParts(refused))) && answer !== false;
    } catch {
      return false;
    } finally {
      delete underway[json];
    }
  };
  const flush = (): Promise<boolean> => sendParts({});

  const timer = setInterval(flush, options.interval ?? 10_000);
  // Where a timer would keep the process alive, it is an object with this method.
  (timer as { unref?(): void }).unref?.();
  for (const name of HIDE_EVENTS) globalThis.addEventListener?.(name, flush);

  return {
    flush,
    stop() {
      clearInterval(timer);
      for (const name of HIDE_EVENTS) globalThis.removeEventListener?.(name, flush);
      return flush();
    },
  };
}
