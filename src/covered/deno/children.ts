/** Keeps Deno's children under coverage. Deno takes the variable that names our descriptors away from them. */
import childProcess from 'node:child_process';
import type { Thread } from '../served/thread.js';
import { keepInRun, type Variables } from '../served/variables.js';
import { before, wrap } from '../shared/wrap.js';
import { Deno } from './runtime.js';

interface Options {
  env?: Variables;
  clearEnv?: boolean;
}

export function followChildren(thread: Thread): void {
  const { variables } = thread.welcome;
  followCommands((options) => ({
    ...options,
    env: keepInRun(options?.env ?? {}, variables, !options?.clearEnv),
  }));
  followNodeApi((options) => ({ ...options, env: keepInRun(options?.env ?? process.env, variables) }));
}

/** In each of these the options follow the program, and its arguments if they stand apart. */
function withOptions(args: unknown[], cover: (options?: Options) => Options): unknown[] {
  const at = Array.isArray(args[1]) || (args[1] == null && args.length > 2) ? 2 : 1;
  if (typeof (args[at] ?? {}) !== 'object') return args;
  return Object.assign([...args], { [at]: cover(args[at] as Options | undefined) });
}

function coverCalls(owner: object, names: string[], cover: (options?: Options) => Options): void {
  for (const name of names) {
    wrap(
      owner,
      name,
      (original) =>
        function (...args) {
          return original.apply(this, withOptions(args, cover));
        },
    );
  }
}

function followCommands(cover: (options?: Options) => Options): void {
  const Command = new Proxy(Reflect.get(Deno, 'Command'), {
    construct: (Original, args, newTarget) =>
      Reflect.construct(Original, withOptions(args, cover), newTarget),
  });
  Reflect.set(Deno, 'Command', Command);
  coverCalls(Deno, ['spawn', 'spawnAndWait', 'spawnAndWaitSync'], cover);
}

function followNodeApi(cover: (options?: Options) => Options): void {
  coverCalls(childProcess, ['spawnSync', 'execFileSync', 'execSync'], cover);
  // Every asynchronous way to start a child ends here.
  before(childProcess.ChildProcess.prototype, 'spawn', (options?: Options & { envPairs?: string[] }) => {
    if (!options?.env) return;
    const { env } = cover(options);
    options.env = env;
    options.envPairs &&= Object.entries(env!).flatMap((pair) =>
      pair[1] === undefined ? [] : pair.join('='),
    );
  });
}
