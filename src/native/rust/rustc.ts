/**
 * Cargo calls these for the members of the workspace only, so dependencies and the user's flags stay as they
 * are. rustc is told to leave bitcode where objects would be, and clang makes the objects, with probes.
 */
import { appendFileSync, existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { MincovError } from '../../errors.js';
import { findClangForRust } from '../find-clang.js';
import { programPath } from '../programs.js';
import { isSupportedTarget } from '../runtime/build-runtime.js';
import { capture, type Command, run } from '../wrapper/processes.js';
import { commandSettings, warn } from '../wrapper/project.js';
import { compileArchive, type Crate } from './bitcode.js';
import { expandArguments, optionValues, readCodegenOptions } from './rustc-args.js';

const REPLACED = /^-C(incremental|codegen.units|embed.bitcode|linker)=/;

export async function wrapRustc([rustc, ...given]: Command): Promise<number> {
  const { MINCOV_OUTER_RUSTC_WRAPPER: outer, MINCOV_BUILD_KEY: key } = process.env;
  const compiler = outer ? [outer, rustc] : [rustc];
  const args = expandArguments(given);
  const [name] = optionValues(args, '--crate-name');
  const emitsCode = optionValues(args, '--emit').some((kinds) => kinds.split(',').includes('link'));
  const crate = emitsCode && !name?.startsWith('build_script_') && (await describeCrate(rustc, args));
  if (!crate) return run([...compiler, ...given], environment());

  const status = await run([...compiler, ...withBitcode(args, crate)], environment(crate));
  if (status !== 0) return status;
  const [folder = '.'] = optionValues(args, '--out-dir');
  const stem = name + (readCodegenOptions(args).codegen.get('extra-filename') ?? '');
  for (const archive of [`lib${stem}.rlib`, `lib${stem}.a`].map((file) => resolve(folder, file))) {
    if (existsSync(archive)) await compileArchive(archive, name, crate);
  }
  // Cargo then builds the crate again when mincov's options change.
  const dependencies = join(folder, `${stem}.d`);
  if (key && existsSync(dependencies)) appendFileSync(dependencies, `\n# env-dep:MINCOV_BUILD_KEY=${key}\n`);
  return 0;
}

/** A doc test gets probes too, for the generic and inline functions that are compiled into it. */
export async function wrapRustdoc(given: string[]): Promise<number> {
  const rustdoc = process.env.MINCOV_RUSTDOC ?? 'rustdoc';
  const args = expandArguments(given);
  const crate = args.includes('--test') && (await describeCrate(rustdoc, args));
  if (!crate) return run([rustdoc, ...given], environment());
  return run([rustdoc, ...withBitcode(args, crate)], environment({ ...crate, isDocTest: true }));
}

/** Undefined for a crate that gets no probes. */
async function describeCrate(compiler: string, args: string[]): Promise<Crate | undefined> {
  // A macro runs in the compiler, and only when its users are built again.
  const isMacro = optionValues(args, '--extern').includes('proc_macro');
  if (isMacro || optionValues(args, '--crate-type').includes('proc-macro') || !commandSettings())
    return undefined;
  const source = resolve(args.find((word) => word.endsWith('.rs')) ?? '.');
  const about = (await capture([compiler, '-vV'])).stdout.toString();
  const triple = optionValues(args, '--target')[0] ?? /^host: (.*)/m.exec(about)?.[1] ?? '';
  const { codegen } = readCodegenOptions(args);
  const usesLto = codegen.has('linker-plugin-lto') || !/^(off|no?|false)$/.test(codegen.get('lto') ?? 'off');
  if (usesLto || !isSupportedTarget(triple)) {
    const cause = usesLto
      ? 'its profile or flags ask for LTO. Set `lto = false`'
      : `it is built for ${triple}`;
    warn({ code: 'native-not-probed', message: `${source} was compiled without probes, since ${cause}.` });
    return undefined;
  }
  const llvmVersion = Number(/^LLVM version: (\d+)/m.exec(about)?.[1]);
  if (!llvmVersion)
    throw new MincovError('native-toolchain', `\`${compiler} -vV\` names no version of LLVM.`);
  return {
    source,
    triple,
    llvmVersion,
    clang: findClangForRust(process.env, llvmVersion),
    optLevel: codegen.get('opt-level') ?? '0',
    hasDebugInfo: !/^(0|none)$/.test(codegen.get('debuginfo') ?? '0'),
    linker: codegen.get('linker') ?? 'cc',
  };
}

function withBitcode(args: string[], { optLevel, hasDebugInfo }: Crate): string[] {
  const { words, codegen } = readCodegenOptions(args);
  // rustc would inline and drop code before LLVM sees it. clang optimises instead, after the probes are in.
  const unoptimised = ['-Copt-level=0', `-Cdebug-assertions=${codegen.get('debug-assertions') ?? 'off'}`];
  const remapsPaths = optionValues(args, '--remap-path-prefix').length > 0;
  return [
    ...words.filter((word) => !REPLACED.test(word)),
    '-Clinker-plugin-lto',
    `-Clinker=${programPath('rust-linker')}`,
    // Together these keep the functions that nothing calls.
    '-Clink-dead-code',
    '-Ccodegen-units=1',
    ...(hasDebugInfo ? [] : ['-Cdebuginfo=1']),
    ...(optLevel !== '0' && commandSettings()?.stage === 'source' ? unoptimised : []),
    ...(remapsPaths ? [`--remap-path-prefix=${process.cwd()}=${process.cwd()}`] : []),
  ];
}

/** Node does not pass on the descriptors of Cargo's job server, and rustc complains if they are named. */
function environment(crate?: Crate): NodeJS.ProcessEnv {
  const { CARGO_MAKEFLAGS: _cargo, MAKEFLAGS: _make, MFLAGS: _short, ...env } = process.env;
  return crate ? { ...env, MINCOV_CRATE: JSON.stringify(crate) } : env;
}
