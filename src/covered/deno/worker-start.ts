/** The modules with which Deno's workers start, as `data:` URLs: those need no permission. */
export const HANDOVER_KEY = 'mincov.handover';

function dataUrl(code: string): string {
  return `data:text/javascript,${encodeURIComponent(code)}`;
}

const COVER = `
  const exported = {};
  new Function('module', 'require', handover.bundle)(exported, process.getBuiltinModule);
  const save = exported.exports.coverWorker(handover);
  const location = new URL(handover.entry);
  Object.defineProperty(globalThis, 'location', { get: () => location });`;

/**
 * The first message is the handover. Those that follow are held back until the worker's modules start to
 * run, which is when Deno would have begun to deliver them.
 */
export const WEB_WORKER_START = dataUrl(`
  const held = [];
  const { promise, resolve } = Promise.withResolvers();
  const hold = (event) => (event.stopImmediatePropagation(), held.push(event), resolve());
  addEventListener('message', hold);
  await promise;
  const handover = held.shift().data;
  ${COVER}
  const key = Symbol.for('mincov.release');
  globalThis[key] = () => {
    delete globalThis[key];
    setTimeout(() => {
      removeEventListener('message', hold);
      for (const { data, ports } of held) dispatchEvent(new MessageEvent('message', { data, ports }));
    });
  };
  const release = "data:text/javascript,globalThis[Symbol.for('mincov.release')]()";
  const imports = [release, handover.entry].map((url) => 'import ' + JSON.stringify(url)).join(';');
  await import('data:text/javascript,' + encodeURIComponent(imports));
  save();`);

export const NODE_WORKER_START = dataUrl(`
  import { fileURLToPath } from 'node:url';
  import { getEnvironmentData } from 'node:worker_threads';
  const handover = getEnvironmentData('${HANDOVER_KEY}');
  ${COVER}
  process.argv[1] = fileURLToPath(handover.entry);
  await import(handover.entry);
  save();`);
