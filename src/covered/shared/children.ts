/** Keeps child processes and workers under coverage when the program gives them an environment of its own. */
import childProcess from 'node:child_process';
import threads, { type WorkerOptions } from 'node:worker_threads';
import { continueCoverage, type Environment } from './environment.js';
import { before, wrap } from './wrap.js';

export const SYNC_SPAWNERS = ['spawnSync', 'execFileSync', 'execSync'];

export function followChildren(settingsJson: string): void {
  /** Returns the same options if they need no change. */
  const cover = <T extends { env?: unknown }>(options: T | undefined): T | undefined => {
    if (options?.env === threads.SHARE_ENV) return options;
    const env = (options?.env ?? process.env) as Environment;
    if (typeof env !== 'object') return options;
    const covered = continueCoverage(env, settingsJson);
    return covered === env ? options : ({ ...options, env: covered } as T);
  };

  // Every asynchronous way to start a child ends here.
  before(childProcess.ChildProcess.prototype, 'spawn', (options?: { envPairs?: string[] }) => {
    if (!Array.isArray(options?.envPairs)) return;
    const env = Object.fromEntries(options.envPairs.map(splitPair));
    options.envPairs = Object.entries(continueCoverage(env, settingsJson)).map((pair) => pair.join('='));
  });

  for (const name of SYNC_SPAWNERS) {
    wrap(
      childProcess,
      name,
      (original) =>
        function (...args) {
          const at = name !== 'execSync' && (Array.isArray(args[1]) || args[1] == null) ? 2 : 1;
          const options = typeof (args[at] ?? {}) === 'object' ? cover(args[at]) : args[at];
          if (options !== args[at]) args[at] = options;
          return original.apply(this, args);
        },
    );
  }

  threads.Worker = new Proxy(threads.Worker, {
    construct: (Worker, [file, options], newTarget) =>
      Reflect.construct(Worker, [file, cover<WorkerOptions>(options)], newTarget),
  });
}

/** On Windows a name may start with `=`. */
function splitPair(pair: string): [name: string, value: string] {
  const at = pair.indexOf('=', 1);
  return [pair.slice(0, at), pair.slice(at + 1)];
}
