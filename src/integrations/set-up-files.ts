/** Finds the set-up files of Mocha and AVA, which run them like any other module. */
import { existsSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import threads from 'node:worker_threads';
import type { Settings } from '../config/settings.js';
import type * as ToolingModule from './tooling.js';

export function followMocha(settings: Settings): void {
  // By then Mocha has read its options, so reading them again runs no config file.
  process.nextTick(() => {
    const { require = [], file = [], reporter, config } = readMochaOptions();
    leaveOut([require, file, reporter, config].flat(), process.cwd(), settings);
  });
}

/** None if this is not Mocha after all, or if they are wrong, which is for Mocha to say. */
function readMochaOptions(): Record<string, unknown> {
  try {
    const folder = join(dirname(realpathSync(process.argv[1])), '../lib/cli');
    const file = ['options.js', 'options.cjs'].map((name) => join(folder, name)).find(existsSync);
    return createRequire(import.meta.filename)(file!).loadOptions(process.argv.slice(2));
  } catch {
    return {};
  }
}

/** AVA gives each thread its resolved options. */
export function followAva(settings: Settings): void {
  let isDone = false;
  threads.Worker = new Proxy(threads.Worker, {
    construct(Worker, args, newTarget) {
      const options: { require?: unknown[]; projectDir?: string } = args[1]?.workerData?.options ?? {};
      if (options.require && options.projectDir && !isDone) {
        isDone = true;
        const names = options.require.map((entry) => [entry].flat()[0]);
        leaveOut(names, options.projectDir, settings);
      }
      return Reflect.construct(Worker, args, newTarget);
    },
  });
}

function leaveOut(names: unknown[], folder: string, settings: Settings): void {
  const require = createRequire(import.meta.filename);
  const files = names.flatMap((name) => {
    try {
      return require.resolve(resolve(folder, name as string));
    } catch {
      // It names a package, or nothing.
      return [];
    }
  });
  if (files.length === 0) return;
  const { saveSetUpFiles }: typeof ToolingModule = require('./tooling.js');
  saveSetUpFiles(files, settings);
}
