/**
 * Runs first in every thread of every covered process, as `mincov-preload.cjs`. It loads the bundle of
 * `install.ts` with the bytecode that an earlier process kept, since compiling is much of a short process's cost.
 */
import { readFileSync } from 'node:fs';
import { Script } from 'node:vm';
import type { Settings } from '../../config/settings.js';
import { shortHash } from '../shared/short-hash.js';
import type * as Install from './install.js';

const BUNDLE = import.meta.filename.replace(/preload\.cjs$/, 'hooks.cjs');

function preload(settingsJson: string): void {
  const settings: Settings = JSON.parse(settingsJson);
  const source = readFileSync(BUNDLE);
  const file = bytecodeFile(settings);
  const cachedData = settings.cache ? readBytecode(file, source) : undefined;
  const text = `(function (module, require, __filename, __dirname) {${source}\n})`;
  const script = new Script(text, { filename: BUNDLE, cachedData });
  const bundle = { exports: {} as typeof Install };
  script.runInThisContext()(bundle, requireOnce, BUNDLE, import.meta.dirname);
  const create = (): Buffer[] => {
    const bytecode = script.createCachedData();
    return [source, bytecode, bytecode];
  };
  const isMissing = settings.cache && script.cachedDataRejected !== false;
  bundle.exports.install(settings, settingsJson, isMissing ? { file, create } : undefined);
}

/** V8 refuses bytecode of another version, or made under other flags. */
function bytecodeFile({ dataDir }: Settings): string {
  const flags = `${process.env.NODE_OPTIONS} ${process.execArgv.join(' ')}`.match(/ --[\w-]+/g);
  return `${dataDir}/cache/${shortHash(`${process.version} ${process.arch} ${flags}`)}.v8`;
}

/** V8 would crash on damaged bytecode. The file holds it twice, as comparing is far quicker than a checksum. */
function readBytecode(file: string, source: Buffer): Buffer | undefined {
  try {
    const bytes = readFileSync(file);
    const middle = (source.length + bytes.length) >> 1;
    const bytecode = bytes.subarray(source.length, middle);
    const isWhole =
      source.equals(bytes.subarray(0, source.length)) && bytecode.equals(bytes.subarray(middle));
    return isWhole ? bytecode : undefined;
  } catch {
    return undefined;
  }
}

const builtins = new Map<string, unknown>();

/** Each `require` of a built-in copies all of its exports, and the bundle has one for each import. */
function requireOnce(name: string): unknown {
  if (!builtins.has(name)) builtins.set(name, process.getBuiltinModule(name));
  return builtins.get(name);
}

if (process.env.MINCOV_SETTINGS) preload(process.env.MINCOV_SETTINGS);
