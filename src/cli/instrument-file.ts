/** One file of `mincov instrument`. */
import { isUtf8 } from 'node:buffer';
import { chmodSync, cpSync, rmSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import type { Config } from '../config/options.js';
import type { Settings } from '../config/settings.js';
import { cannotWrite } from '../data/file-errors.js';
import { rebaseSourceMap } from '../data/source-maps/input-source-map.js';
import type { Plan, SourceMap } from '../data/plan.js';
import { savePlan, writeAtomically } from '../data/store.js';
import { decodeText, detectEncoding, readBytes } from '../data/text.js';
import { MincovError } from '../errors.js';
import { loadInstrumenter } from '../js/load.js';
import { isInstrumented, type SourceType } from '../js/options.js';
import { scriptOptions } from '../js/settings.js';
import { offerGlobalCoverage } from '../report/istanbul/global-coverage.js';
import { warn } from './messages.js';
import { isWasmFile } from './wasm-file.js';

export type CopyOptions = Config & { settings: Settings; sourceType?: SourceType };

interface Output {
  content: string | Uint8Array;
  plan: Plan;
}

/** With no target, writes to standard output. Returns no plan for a file with nothing to cover. */
export async function instrumentFile(
  file: string,
  target: string | undefined,
  options: CopyOptions,
): Promise<Plan | undefined> {
  const bytes = readBytes(file);
  const { content, plan } = isWasmFile(file, bytes)
    ? await rewriteWasm(bytes, file, options)
    : rewriteScript(bytes, file, target, options);
  // The plan first: code whose plan is missing would run for nothing.
  if (plan.files.length > 0) savePlan(options.settings.dataDir, plan);
  if (target === undefined) process.stdout.write(content);
  else {
    const { mode } = statSync(file);
    writeAtomically(target, content);
    chmodSync(target, mode);
  }
  return plan.files.length > 0 ? plan : undefined;
}

export function copyUntouched(file: string, target: string): void {
  if (file === target) return;
  try {
    rmSync(target, { force: true });
    cpSync(file, target, { recursive: true });
  } catch (error) {
    throw cannotWrite(target, error);
  }
}

async function rewriteWasm(input: Buffer, file: string, { settings }: CopyOptions): Promise<Output> {
  const [{ instrumentWasm }, { wasmOptions }] = await Promise.all([
    import('../wasm/index.js'),
    import('../wasm/settings.js'),
  ]);
  const { bytes, plan, warnings } = instrumentWasm(input, wasmOptions(settings, file));
  warnings.forEach(warn);
  return { content: bytes, plan };
}

function rewriteScript(
  bytes: Buffer,
  file: string,
  target: string | undefined,
  options: CopyOptions,
): Output {
  const isUtf16 = detectEncoding(bytes) !== 'utf-8';
  if (!isUtf16 && !isUtf8(bytes)) {
    throw new MincovError(
      'bad-encoding',
      `${file} is not UTF-8, so rewriting it would change its text. Save it as UTF-8.`,
    );
  }
  const source = decodeText(bytes);
  if (isInstrumented(source)) {
    throw new MincovError(
      'already-instrumented',
      `${file} is already instrumented. Start from the original.`,
    );
  }
  const result = loadInstrumenter().instrument(source, {
    ...scriptOptions(source, file, options.settings, warn),
    sourceType: options.sourceType,
    onRegister: offerGlobalCoverage(options.settings.root, options.settings),
  });
  // The plan is about to be the only place that has the original.
  if (target === file) for (const planned of result.plan.files) planned.text = source;
  // A browser goes by the mark when the server names no encoding.
  const mark = isUtf16 || bytes[0] === 0xef ? '\uFEFF' : '';
  const link = options.produceSourceMap && target ? writeSourceMap(result.sourceMap(), file, target) : '';
  return { content: mark + result.code + link, plan: result.plan };
}

/** Returns the comment that names the map. */
function writeSourceMap(map: SourceMap, file: string, target: string): string {
  writeAtomically(`${target}.map`, JSON.stringify(rebaseSourceMap(map, dirname(file), dirname(target))));
  return `\n//# sourceMappingURL=${encodeURIComponent(basename(target))}.map\n`;
}
