/** Keeps Bun's children under coverage. `node:child_process` starts its own through `Bun.spawn` too. */
import type { Thread } from '../served/thread.js';
import { keepInRun, type Variables } from '../served/variables.js';
import { wrap } from '../shared/wrap.js';
import { Bun } from './runtime.js';

export function followChildren(thread: Thread): void {
  const { variables } = thread.welcome;
  // Without `env`, a child gets the environment that this process started with.
  const cover = (options?: { env?: Variables }): object | undefined =>
    options?.env ? { ...options, env: keepInRun(options.env, variables) } : options;

  // Bun's members can be assigned, but not defined anew.
  const spawners = { spawn: Bun.spawn, spawnSync: Bun.spawnSync };
  for (const name of Object.keys(spawners)) {
    wrap(
      spawners,
      name,
      (spawn) =>
        function (first, options) {
          if (name === 'spawnSync') thread.saveSparingly();
          if (Array.isArray(first)) return spawn.call(this, first, cover(options));
          return spawn.call(this, cover(first));
        },
    );
  }
  Object.assign(Bun, spawners);
  for (const shell of [Bun.$, Bun.$.ShellPromise?.prototype ?? {}]) {
    wrap(
      shell,
      'env',
      (setEnv) =>
        function (env) {
          return setEnv.call(this, env && keepInRun(env, variables));
        },
    );
  }
}
