/**
 * Vitest and Jest compile and evaluate files themselves, out of sight of Node's hooks. Under the `mincov`
 * command, this points them at mincov's integrations, so that they need no configuration.
 */
import { createRequire } from 'node:module';
import type { Settings } from '../config/settings.js';
import { isOutsideProject, toProjectPath } from '../data/paths.js';

const RUNNER = /[\\/](vitest|jest|_?mocha|ava)(?:[\\/]entrypoints[\\/]cli)?(?:\.m?js)?$/;
const JEST_WORKER = /[\\/](jest-worker)[\\/]/;

const require = createRequire(import.meta.filename);

/** Each runner loads only its own part. */
const SET_UPS: Record<string, (settings: Settings) => void> = {
  jest: (settings) => require('./jest/command/take-over.js').takeOverJest(settings),
  'jest-worker': (settings) => require('./jest/command/tools.js').nameToolsInWorker(settings),
  vitest: (settings) => require('./vitest/command/take-over.js').takeOverVitest(settings),
  mocha: (settings) => require('./set-up-files.js').followMocha(settings),
  ava: (settings) => require('./set-up-files.js').followAva(settings),
};

/** Call before the entry script loads. Does nothing unless that script is a runner, or a worker of Jest's. */
export function setUpRunner(settings: Settings): void {
  const script = process.argv[1] ?? '';
  const runner = (RUNNER.exec(script) ?? JEST_WORKER.exec(script))?.[1].replace('_', '');
  if (runner && !isForAnotherProject(settings)) SET_UPS[runner](settings);
}

/** A test may start a runner on a scratch project, and expect that runner's own coverage. */
function isForAnotherProject({ root, allowExternal }: Settings): boolean {
  const folder = process.cwd();
  const isApart =
    isOutsideProject(toProjectPath(root, folder)) && isOutsideProject(toProjectPath(folder, root));
  return isApart && !allowExternal;
}
