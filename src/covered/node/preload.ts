/**
 * Runs first in every thread of every covered process. The build bundles it as `mincov-preload.cjs`: one
 * CommonJS file loads fastest, and shares no module with a program that imports mincov itself.
 */
import { createRequire, syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { isMainThread, parentPort } from 'node:worker_threads';
import type { Settings } from '../../config/settings.js';
import { followChildren } from '../shared/children.js';
import { createCoverer } from '../shared/cover-file.js';
import { Helper } from './helper.js';
import { keepHits } from './endings/keep-hits.js';
import { hookLoaderThread, hookLoading } from './load-hooks.js';
import { followEnvLoaders } from './env-loaders.js';
import { guardFsBinding } from './fs-binding.js';
import { nameEvaluatedFiles } from './vm-hooks.js';
import { createWarn } from '../shared/warnings.js';

const RUNNER = /(vitest|jest|mocha|ava)(\.m?js)?$|ava[\\/]entrypoints[\\/]cli\.m?js$/;

function preload(settingsJson: string): void {
  const settings: Settings = JSON.parse(settingsJson);
  const warn = createWarn(settings.dataDir);
  const helper = new Helper(settings.flushInterval);
  const coverer = createCoverer(settings, helper.instrument, warn);
  const isLoaderThread = !isMainThread && !parentPort;
  if (isLoaderThread) return hookLoaderThread(coverer);

  const requireOwn = createRequire(import.meta.filename);
  if (settings.wasm && globalThis.WebAssembly) requireOwn('./wasm-hooks.js').installWasmHooks(settings, warn);
  if (isMainThread && RUNNER.test(process.argv[1] ?? '')) {
    requireOwn('../../integrations/runner-setup.js').setUpRunner(settings);
  }
  guardFsBinding();
  keepHits(settings, { helper, coverer, warn });
  followChildren(settingsJson, warn);
  followEnvLoaders();
  nameEvaluatedFiles(settings, coverer, warn);
  hookLoading(coverer);
  syncBuiltinESMExports();
  for (const name of settings.require) createRequire(join(settings.root, 'package.json'))(name);
}

if (process.env.MINCOV_SETTINGS) preload(process.env.MINCOV_SETTINGS);
