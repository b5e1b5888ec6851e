/**
 * Covers a file as it is read from disk, for two readers only.
 *
 * - Node's loader of ES modules, where synchronous hooks cannot be used. The official way there starts a
 *   thread, which doubles start-up time and still misses what a `require`d ES module imports.
 * - tsx, whose output holds helper functions that would be reported as the user's.
 */
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Coverer } from '../shared/cover-file.js';
import { type Method, wrap } from '../shared/wrap.js';
import { callersOf } from './call-stack.js';
import { noteRead } from './env-loaders.js';

interface Load {
  hasTsx: boolean;
  /** Whether the module will run on this thread. The loader thread also reads for others. */
  isOwnImport: boolean;
}

/** Whether to cover what Node's loader reads. Absent for never. */
type CoversLoads = (load: Load) => boolean;

const NODE_LOADER = 'node:internal/modules/esm/load:';
const IMPORTER = 'node:internal/modules/esm/loader:';
const TSX = /[\\/]node_modules[\\/]tsx[\\/]dist[\\/]/;

let hasTsx = false;

/** Call with each file that loads. Only under tsx is it worth asking who reads a script. */
export function noteLoad(file: string): void {
  hasTsx ||= TSX.test(file);
}

export function hookReads({ wants, isDependency, cover }: Coverer, coversLoads?: CoversLoads): void {
  const isLoad = (path: unknown, hook: Method): path is URL => {
    if (!coversLoads || !(path instanceof URL) || path.protocol !== 'file:') return false;
    if (/\.(json|wasm)$/.test(path.pathname)) return false;
    noteLoad(path.pathname);
    if (isDependency(path.pathname)) return false;
    // The program may have put a spy between the loader and us.
    const callers = callersOf(hook, 10).join();
    return callers.includes(NODE_LOADER) && coversLoads({ hasTsx, isOwnImport: callers.includes(IMPORTER) });
  };
  const coverBytes = (bytes: Buffer, url: URL): Buffer => {
    const file = fileURLToPath(url);
    if (!wants(file)) return bytes;
    const text = bytes.toString();
    const code = cover(text, file);
    return code === text ? bytes : Buffer.from(code);
  };

  wrap(fs, 'readFileSync', (read) => {
    return function hook(...args) {
      const [path, encoding] = args;
      const content = read.apply(this, args);
      noteRead(path, content);
      if (args.length === 1 && isLoad(path, hook)) return coverBytes(content, path);
      if (encoding !== 'utf8' || typeof path !== 'string' || isDependency(path)) return content;
      const isScript = hasTsx ? /\.[cm]?[jt]sx?$/.test(path) : path.endsWith('.mjs');
      return isScript && isScriptLoad(callersOf(hook, 2)) && wants(path) ? cover(content, path) : content;
    };
  });
  if (!coversLoads) return;
  wrap(fs.promises, 'readFile', (read) => {
    return function hook(...args) {
      const [path] = args;
      const content: Promise<Buffer> = read.apply(this, args);
      return args.length === 1 && isLoad(path, hook)
        ? content.then((bytes) => coverBytes(bytes, path))
        : content;
    };
  });
}

/** In the first versions that can `require` an `.mjs` file, such as 20.19.0, it never passes `_compile`. */
function isScriptLoad([caller, next = '']: string[]): boolean {
  return TSX.test(caller) || next.includes('loadESMFromCJS');
}
