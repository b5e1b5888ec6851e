/** What the call stack says about who is using WebAssembly. */

/** Works whatever the program has done to stack traces. */
function stackFiles(): string[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  Reflect.set(Error, 'stackTraceLimit', Infinity);
  Reflect.set(Error, 'prepareStackTrace', (_: Error, sites: NodeJS.CallSite[]) => sites.map(fileOf));
  try {
    const { stack } = new Error() as { stack: unknown };
    // With frozen intrinsics nothing is known, and the safe answer is that a module is running.
    return Array.isArray(stack) ? stack : [WASM_FRAME];
  } finally {
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
    Reflect.set(Error, 'prepareStackTrace', prepareStackTrace);
  }
}

const WASM_FRAME = 'wasm:';
const OWN_FOLDER = new URL('../..', import.meta.url).href;

function fileOf(site: NodeJS.CallSite): string {
  return String(site).includes(':wasm-function[') ? WASM_FRAME : (site.getFileName() ?? '');
}

export function isWasmRunning(): boolean {
  return stackFiles().includes(WASM_FRAME);
}

/** The path or URL of the nearest code on the stack that is not mincov's, or an empty text. */
export function findCaller(): string {
  return stackFiles().find((file) => file !== '' && !file.startsWith(OWN_FOLDER)) ?? '';
}
