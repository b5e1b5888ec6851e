/** Jest's test runner under the `mincov` command: it runs the project's own, then saves the sandbox's hits. */
import { randomUUID } from 'node:crypto';
import type { Settings } from '../../config/settings.js';
import { hasPlan, saveHits, savePlan } from '../../data/store.js';
import { takeSnapshot } from '../../runtime/registry.js';
import { loadModule } from './inner-transformer.js';
import type { CommandProjectConfig } from './options.js';
import type { Sandbox } from './sandbox.js';

type TestRunner = (...args: unknown[]) => Promise<unknown>;

export default async function runTestFile(
  globalConfig: unknown,
  config: CommandProjectConfig,
  environment: { global: Sandbox },
  ...rest: unknown[]
): Promise<unknown> {
  const { dataDir }: Settings = JSON.parse(process.env.MINCOV_SETTINGS!);
  const run = await loadModule<TestRunner>(config.mincov!.testRunner);
  const save = () => saveSandbox(environment.global, dataDir);
  // A test may call `process.exit`.
  process.on('exit', save);
  try {
    return await run(globalConfig, config, environment, ...rest);
  } finally {
    process.off('exit', save);
    save();
  }
}

function saveSandbox(sandbox: Sandbox, dataDir: string): void {
  if (!sandbox.__mincov__) return;
  for (const [id, json] of Object.entries(sandbox.__mincov_plans__ ?? {})) {
    if (!hasPlan(dataDir, id)) savePlan(dataDir, JSON.parse(json));
  }
  saveHits(dataDir, `jest-${randomUUID()}`, takeSnapshot(sandbox));
}
