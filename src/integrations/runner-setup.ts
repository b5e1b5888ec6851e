/**
 * Vitest and Jest compile and evaluate files themselves, out of sight of Node's hooks. Under the `mincov`
 * command, this points them at mincov's integrations, so that they need no configuration.
 */
import { basename } from 'node:path';
import type { Settings } from '../config/settings.js';
import { isOutsideProject, toProjectPath } from '../data/paths.js';
import { takeOverJest } from './jest/command/take-over.js';
import { Tooling } from './tooling.js';
import { withCommandProvider } from './vitest/command/take-over.js';

/** Call on the main thread, before the entry script loads. Does nothing unless that script is a runner. */
export function setUpRunner(settings: Settings): void {
  const runner = /^(vitest|jest)(\.m?js)?$/.exec(basename(process.argv[1] ?? ''))?.[1];
  if (!runner || isForAnotherProject(settings)) return;
  if (runner === 'jest') takeOverJest(settings);
  else takeOverVitest(settings);
}

function takeOverVitest(settings: Settings): void {
  process.argv.push(...withCommandProvider(process.argv.splice(2)));
  // Until the provider starts, Node loads only the configuration.
  Tooling.of(settings).phase = 'starting';
}

/** A test may start a runner on a scratch project, and expect that runner's own coverage. */
function isForAnotherProject({ root, allowExternal }: Settings): boolean {
  const folder = process.cwd();
  const isApart =
    isOutsideProject(toProjectPath(root, folder)) && isOutsideProject(toProjectPath(folder, root));
  return isApart && !allowExternal;
}
