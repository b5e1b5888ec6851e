/** Turns rustc's bitcode into objects with probes. */
import { closeSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MincovError } from '../../errors.js';
import type { Clang } from '../find-clang.js';
import { addProbes } from '../wrapper/add-probes.js';
import { dropDebugInfo } from '../wrapper/debug-info.js';
import { type Command, start, temporaryFolder } from '../wrapper/processes.js';
import { commandSettings, warn } from '../wrapper/project.js';
import { hideExample } from './doc-test.js';

/** What the user asked of rustc. */
export interface Crate {
  source: string;
  triple: string;
  llvmVersion: number;
  clang: Clang;
  optLevel: string;
  hasDebugInfo: boolean;
  linker: string;
  isDocTest?: boolean;
}

/** From this version on, LLVM aligns 128-bit integers differently. */
const WIDE_ALIGNMENT = 18;

export function isBitcode(file: string): boolean {
  const opening = Buffer.alloc(4);
  const descriptor = openSync(file, 'r');
  readSync(descriptor, opening);
  closeSync(descriptor);
  return opening.toString('latin1') === 'BC\xc0\xde';
}

/** In place. `output` is the library or program that the object goes into. */
export async function compileBitcode(file: string, output: string, crate: Crate): Promise<void> {
  const clang = [crate.clang.path, `--target=${crate.triple}`, '-w', '-fPIC', '-x', 'ir'];
  // Later versions upgrade an old rustc's typed pointers unasked.
  if (crate.clang.version === 15) clang.push('-mllvm', '-opaque-pointers');
  const printed = await succeed([
    ...clang,
    file,
    '-S',
    '-emit-llvm',
    '-Xclang',
    '-disable-llvm-passes',
    '-o',
    '-',
  ]);
  const ir = crate.isDocTest ? hideExample(printed.toString('latin1')) : printed.toString('latin1');
  checkLayout(ir, crate);
  const settings = commandSettings()!;
  const skipsOptimiser = settings.stage === 'optimized' ? ['-Xclang', '-disable-llvm-passes'] : [];
  const options = ['-c', `-O${crate.optLevel}`, '-ffunction-sections', '-fdata-sections', ...skipsOptimiser];
  const compile = (text: string): Promise<Buffer> =>
    succeed(
      [...clang, '-', ...options, '-o', file],
      Buffer.from(crate.hasDebugInfo ? text : dropDebugInfo(text), 'latin1'),
    );
  try {
    await compile(addProbes(ir, { source: crate.source, output }, settings));
  } catch (error) {
    await compile(ir);
    const message = `${crate.source} was compiled without probes, since it failed with them: ${(error as Error).message}`;
    warn({ code: 'native-not-probed', message });
  }
}

/** Replaces the crate's own members of a library. */
export async function compileArchive(archive: string, crateName: string, crate: Crate): Promise<void> {
  try {
    const members = (await succeed(['ar', 't', archive])).toString().split('\n');
    for (const member of members.filter((name) => name.startsWith(crateName) && name.endsWith('.o'))) {
      const file = join(temporaryFolder(), member);
      writeFileSync(file, await succeed(['ar', 'p', archive, member]));
      if (!isBitcode(file)) continue;
      await compileBitcode(file, archive, crate);
      await succeed(['ar', 'rsD', archive, file]);
    }
  } catch (error) {
    rmSync(archive);
    throw error;
  }
}

function checkLayout(ir: string, { source, llvmVersion, clang }: Crate): void {
  if (llvmVersion >= WIDE_ALIGNMENT || clang.version < WIDE_ALIGNMENT) return;
  if (!/^%.* = type .*\bi128\b|(getelementptr|load|store|alloca) .*\{.*\bi128\b/m.test(ir)) return;
  throw new MincovError(
    'native-toolchain',
    `${source} has 128-bit fields, which clang ${clang.version} would lay out otherwise than this rustc. ` +
      `Install clang ${Math.max(llvmVersion, 15)}, or use a newer Rust.`,
  );
}

/** Returns the standard output. */
async function succeed(command: Command, input?: Buffer): Promise<Buffer> {
  const { child, result } = start(command, 'pipe');
  child.stdin!.end(input);
  const { status, stdout, stderr } = await result;
  if (status === 0) return stdout;
  throw new MincovError('native-toolchain', `${command[0]} failed: ${stderr.toString().split('\n', 1)[0]}`);
}
