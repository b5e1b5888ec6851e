/**
 * Sets up a thread for coverage. The build bundles it as `mincov-hooks.cjs`: one file loads fastest, and
 * shares no module with a program that imports mincov itself.
 */
import { existsSync } from 'node:fs';
import { createRequire, syncBuiltinESMExports } from 'node:module';
import { dirname, join } from 'node:path';
import { isMainThread, parentPort } from 'node:worker_threads';
import type { Settings } from '../../config/settings.js';
import { writeAtomically } from '../../data/store.js';
import { followChildren } from '../shared/children.js';
import { createCoverer } from '../shared/cover-file.js';
import { withRealBuiltins } from '../shared/real-builtins.js';
import { leaveTrace } from '../shared/traces.js';
import { createWarn } from '../shared/warnings.js';
import type { Method } from '../shared/wrap.js';
import { Helper } from './helper.js';
import { keepHits } from './endings/keep-hits.js';
import { hookLoaderThread, hookLoading } from './load-hooks.js';
import { followEnvLoaders } from './env-loaders.js';
import { guardFsBinding } from './fs-binding.js';
import { nameEvaluatedFiles } from './vm-hooks.js';

const RUNNER = /(vitest|jest|mocha|ava)(\.m?js)?$|ava[\\/]entrypoints[\\/]cli\.m?js$/;

/** The compiled form of this bundle, to keep for later processes. */
export interface Bytecode {
  file: string;
  create(): Buffer[];
}

export function install(settings: Settings, settingsJson: string, bytecode?: Bytecode): void {
  const warn = createWarn(settings.dataDir);
  const helper = new Helper(settings.flushInterval);
  const coverer = createCoverer(settings, helper.instrument, warn);
  const onEnd = (hasCovered: boolean): void => {
    if (!hasCovered) leaveTrace(settings.dataDir, coverer.trace);
    // Only now are all the functions compiled that a process needs.
    if (bytecode && isMainThread && (coverer.trace.hasWanted || settings.subset)) keepBytecode(bytecode);
  };
  guardFsBinding();
  keepHits(settings, { helper, warn, onEnd });
  const isLoaderThread = !isMainThread && !parentPort;
  if (isLoaderThread) return hookLoaderThread(coverer);

  // An empty cache, and a script of the project: the helper will be needed, and takes a while to start.
  if (bytecode && isMainThread && isOwnScript(settings)) helper.startEarly();
  if (settings.wasm && globalThis.WebAssembly) requireOwn('./wasm-hooks.js').installWasmHooks(settings, warn);
  if (isTestRunner()) requireOwn('../../integrations/runner-setup.js').setUpRunner(settings);
  followChildren(settingsJson, warn);
  followEnvLoaders();
  nameEvaluatedFiles(settings, coverer, warn);
  hookLoading(coverer);
  syncBuiltinESMExports();
  for (const name of settings.require) createRequire(join(settings.root, 'package.json'))(name);
}

function isTestRunner(): boolean {
  const script = process.argv[1] ?? '';
  const isJestWorker = Boolean(process.env.MINCOV_JEST_TOOLS) && script.includes('jest-worker');
  return isJestWorker || (isMainThread && RUNNER.test(script));
}

function isOwnScript({ root, subset }: Settings): boolean {
  const script = process.argv[1] ?? '';
  return !subset && script.startsWith(root) && !script.includes('node_modules');
}

function requireOwn(path: string): Record<string, Method> {
  return createRequire(import.meta.filename)(path);
}

function keepBytecode({ file, create }: Bytecode): void {
  try {
    withRealBuiltins(() => existsSync(dirname(file)) && writeAtomically(file, Buffer.concat(create())));
  } catch {
    // The next process compiles again.
  }
}
