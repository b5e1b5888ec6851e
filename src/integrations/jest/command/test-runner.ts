/** Jest's test runner under the `mincov` command: it runs the project's own, then saves the sandbox's hits. */
import { randomUUID } from 'node:crypto';
import { saveHits, saveWarning } from '../../../data/store.js';
import { takeSnapshot } from '../../../runtime/registry.js';
import { commandSettings, keepPlan } from '../../command-data.js';
import { loadModule } from '../inner-transformer.js';
import type { CommandProjectConfig } from '../options.js';
import type { Sandbox } from '../sandbox.js';
import { nameOwnEnvironment } from './tools.js';

type TestRunner = (...args: unknown[]) => Promise<unknown>;

export default async function runTestFile(
  globalConfig: unknown,
  config: CommandProjectConfig,
  environment: { global: Sandbox },
  runtime: unknown,
  testFile: string,
  ...rest: unknown[]
): Promise<unknown> {
  const settings = commandSettings();
  nameOwnEnvironment(testFile, config, settings);
  const run = await loadModule<TestRunner>(config.mincov!.testRunner);
  const save = () => saveSandbox(environment.global, settings.dataDir);
  // A test may call `process.exit`.
  process.on('exit', save);
  try {
    return await run(globalConfig, config, environment, runtime, testFile, ...rest);
  } finally {
    process.off('exit', save);
    save();
  }
}

function saveSandbox(sandbox: Sandbox, dataDir: string): void {
  for (const json of Object.values(sandbox.__mincov_warnings__ ?? {})) saveWarning(dataDir, JSON.parse(json));
  if (!sandbox.__mincov__) return;
  for (const [id, json] of Object.entries(sandbox.__mincov_plans__ ?? {}))
    keepPlan(dataDir, id, () => JSON.parse(json));
  saveHits(dataDir, `jest-${randomUUID()}`, takeSnapshot(sandbox));
}
