/** What `mincov --native` does before and after the user's command. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import type { Settings } from '../config/settings.js';
import { hashSource } from '../data/hash.js';
import { hasNativeHits } from '../data/settle-native.js';
import { count } from '../data/text.js';
import { MincovError, type Warn, type Warning } from '../errors.js';
import { type Compiled, readBuildLog } from './build-log.js';
import { findClang } from './find-clang.js';
import { PROGRAM_FOLDER, programPath, PROGRAMS } from './programs.js';
import { startServer } from './server/server.js';
import { describeOptions, findStaleObjects } from './stale-objects.js';

/**
 * Points this process's environment, which the command inherits, at the wrappers. Call the result once the
 * command has ended. Throws a `MincovError` if no probes can be built here.
 */
export function startNativeBuild(settings: Settings): (warn: Warn) => void {
  const { env } = process;
  if (process.platform !== 'linux') {
    throw new MincovError('native-target', '--native works on Linux only. Run the build in a container.');
  }
  // A clang that the user chose as the compiler is the one to wrap.
  const chosen = env.MINCOV_CLANG || /^(\S*\/)?clang(-\d+)?$/.exec(env.CC ?? '')?.[0];
  const clang = findClang({ ...env, MINCOV_CLANG: chosen });
  const folder = mkdtempSync(join(tmpdir(), 'mincov-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  const log = join(folder, 'build.log');
  Object.assign(env, compilerVariables(env), cargoVariables(settings, env), { MINCOV_BUILD_LOG: log });
  if (chosen) env.MINCOV_CLANG = chosen;
  const server = startServer(clang.path, folder);
  Object.assign(env, server?.env);
  return (warn) => {
    server?.stop();
    const warning = hasNativeHits(settings.dataDir)
      ? findStaleObjects(settings)
      : explainNoHits(readBuildLog(log), settings);
    if (warning) warn(warning);
  };
}

function compilerVariables(env: NodeJS.ProcessEnv): Record<string, string> {
  // Makefiles split a path at its spaces.
  const name = (wrapper: 'cc' | 'c++'): string =>
    /^[\w/.+@-]+$/.test(PROGRAM_FOLDER) ? programPath(wrapper) : PROGRAMS[wrapper];
  // As in CC="gcc -std=c99".
  const flags = (command = ''): string => / -.*/.exec(command)?.[0] ?? '';
  return {
    CC: name('cc') + flags(env.CC),
    CXX: name('c++') + flags(env.CXX),
    PATH: [env.PATH, PROGRAM_FOLDER].filter(Boolean).join(delimiter),
    // A cached object would come without its plan, and perhaps from other options.
    CCACHE_DISABLE: '1',
  };
}

function cargoVariables(settings: Settings, env: NodeJS.ProcessEnv): Record<string, string> {
  const { root, placement, subset, exclude, allowExternal, all } = settings;
  const choices = [
    describeOptions(settings),
    root,
    placement,
    env.MINCOV_PLACEMENT,
    subset,
    exclude,
    allowExternal,
    all,
  ];
  const unlessOurs = (name: string, program?: string): Record<string, string> =>
    program && !program.startsWith(PROGRAM_FOLDER) ? { [name]: program } : {};
  const withoutLto = ['DEV', 'TEST', 'RELEASE', 'BENCH'].map((name) => [
    `CARGO_PROFILE_${name}_LTO`,
    'false',
  ]);
  return {
    ...unlessOurs('MINCOV_OUTER_RUSTC_WRAPPER', env.RUSTC_WORKSPACE_WRAPPER),
    ...unlessOurs('MINCOV_RUSTDOC', env.RUSTDOC),
    ...Object.fromEntries(withoutLto),
    RUSTC_WORKSPACE_WRAPPER: programPath('rustc'),
    RUSTDOC: programPath('rustdoc'),
    MINCOV_BUILD_KEY: hashSource(JSON.stringify(choices)),
  };
}

function explainNoHits(compiled: Compiled[], { root }: Settings): Warning {
  const measured = compiled.filter(({ isMeasured }) => isMeasured).length;
  if (measured > 0) {
    const message =
      `${count(measured, 'file')} got probes, but no program saved any hits. Run one, as in ` +
      '`mincov --native make test`. It must be linked by mincov-cc or mincov-c++, and able to write to the data folder.';
    return { code: 'native-not-run', message };
  }
  const message =
    compiled.length > 0
      ? `Nothing that was compiled, such as ${compiled[0].source}, is among the files of ${root} that count. ` +
        'Check --cwd, --include and --exclude.'
      : "Nothing was compiled through mincov's wrappers, and no program with probes ran. If the build was up to " +
        'date, clean it first. If the Makefile sets CC, run `make CC=mincov-cc CXX=mincov-c++`. CMake and ' +
        'configure remember their compiler: run them under `mincov --native` too, in a new build folder.';
  return { code: 'nothing-compiled', message };
}
