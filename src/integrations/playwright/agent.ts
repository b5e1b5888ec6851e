/**
 * The *agent* runs first in every document and worker, and gets the hits out before its realm ends. It is text,
 * so that no tool which rewrites mincov's own functions can break it.
 */

/** Starts each console message of an agent. A snapshot's `hits` follow as JSON. */
export const MESSAGE_PREFIX = '__mincov__ ';

/** Where a document that is being left posts its last hits, if the browser lets us catch the request. */
export const BEACON_PATH = '/__mincov_hits__';

/** An expression for the hits of its realm so far, as JSON. */
export const TAKE_HITS = `globalThis[Symbol.for('mincov.agent')]?.()`;

/** Takes the built-ins before the app or a fake clock can replace them. */
const READING = `
  const { stringify } = JSON, { fromCharCode } = String, { btoa, setTimeout, setInterval, Uint8Array } = self;
  const now = performance.now.bind(performance), debug = console.debug.bind(console);
  const attempt = (act) => { try { return act(); } catch {} };
  const take = (known) => {
    const bits = { __proto__: null };
    for (const [id, read] of self.__mincov__ ?? []) {
      const fired = read(), bytes = (bits[id] ??= new Uint8Array((fired.length + 7) >> 3));
      for (let at = 0; at < fired.length; at++) if (fired[at]) bytes[at >> 3] |= 1 << (at & 7);
    }
    const hits = { __proto__: null };
    for (const id in bits) {
      const text = btoa(bits[id].reduce((text, byte) => text + fromCharCode(byte), ''));
      if (known[id] !== text) hits[id] = known[id] = text;
    }
    return stringify(hits);
  };
  Object.defineProperty(self, Symbol.for('mincov.agent'), { value: () => take({}) });
  const sent = {}, channel = attempt(() => new BroadcastChannel('__mincov__'));
  const broadcast = channel?.postMessage.bind(channel);
  const say = (json) => debug('${MESSAGE_PREFIX}' + json);
  const flush = (alsoSend) => attempt(() => {
    const json = take(sent);
    if (json === '{}') return;
    say(json);
    alsoSend?.(json);
  });`;

/**
 * After `beforeunload`, Playwright no longer hears a document that navigates, nor always a frame of another origin
 * that is removed. So their last hits go by every other way: to documents of the origin, in a beacon, and to the
 * next document in the tab. The listeners that `pagehide` adds run after the app's own.
 */
const inDocument = (hasBeacon: boolean): string => `
  const listen = self.addEventListener.bind(self), beacon = navigator.sendBeacon?.bind(navigator);
  const storage = attempt(() => sessionStorage), key = '__mincov__';
  if (channel) channel.onmessage = ({ data }) => say(data);
  attempt(() => { storage.getItem(key)?.split(' ').forEach(say); storage.removeItem(key); });
  const handOver = (json) => {
    attempt(() => broadcast(json));
    if (${hasBeacon} && !self.frameElement) attempt(() => beacon(location.origin + '${BEACON_PATH}', json));
    if (self === top) attempt(() => storage.setItem(key, [storage.getItem(key), json].filter(Boolean).join(' ')));
  };
  listen('beforeunload', () => { flush(); setTimeout(() => flush()); });
  listen('pagehide', () => {
    const last = () => flush(handOver);
    last();
    listen('visibilitychange', last, { once: true });
    if (document.featurePolicy?.allowsFeature('unload') !== false) listen('unload', last);
  });
  setInterval(() => flush(), 1000);`;

/**
 * A worker gets no notice of its end, but whoever ends it has usually just heard from it. A flood of messages
 * may spend a tenth of the time on this. Playwright does not hear shared workers, so documents pass their hits on.
 */
const IN_WORKER = `
  const send = () => flush(broadcast), start = now();
  let spent = 0, isDue = false;
  const sendSparingly = () => {
    const before = now();
    if (spent < 100 + (before - start) / 10) send();
    spent += now() - before;
  };
  const sendSoon = () => {
    if (isDue) return;
    isDue = true;
    queue(sendSparingly);
    setTimeout(() => { isDue = false; sendSparingly(); });
  };
  const queue = queueMicrotask.bind(self);
  for (const [owner, name] of [[self, 'postMessage'], [self, 'close'], [MessagePort.prototype, 'postMessage']]) {
    const apply = (original, target, args) => (sendSparingly(), sendSoon(), Reflect.apply(original, target, args));
    if (owner[name]) owner[name] = new Proxy(owner[name], { apply });
  }
  for (const name of ['message', 'connect', 'install', 'activate', 'error']) self.addEventListener(name, sendSoon);
  sendSoon();
  setInterval(send, 100);`;

/** On one line, so that it moves no line of a script that it is put before. */
export function agentScript({ hasBeacon }: { hasBeacon: boolean }): string {
  const script = `(() => {
    const self = globalThis;
    if (self[Symbol.for('mincov.agent')] || !self.setTimeout) return;
    ${READING}
    if (self.document) { ${inDocument(hasBeacon)} } else { ${IN_WORKER} }
  })();`;
  return script.replace(/\n\s*/g, ' ');
}
