/** Keeps Deno's children under coverage. */
import childProcess from 'node:child_process';
import type { Thread } from '../served/thread.js';
import { keepInRun, type Variables } from '../served/variables.js';
import { before, wrap } from '../shared/wrap.js';
import { Deno } from './runtime.js';

interface Options {
  args?: unknown;
  env?: Variables;
  envPairs?: string[];
  clearEnv?: boolean;
}

type Cover = (options: Options | undefined) => Options;

const DENO = /(^|[\\/])deno$/;
const RUNNING_COMMAND = /^(run|test|bench|serve|task)$/;
const SCRIPT_OR_PERMISSION = /\.[cm]?[jt]sx?$|^--allow-|^-[A-Z]+(=|$)/;

export function followChildren({ welcome: { variables, envFile } }: Thread): void {
  const coverCommand: Cover = (options) => ({
    ...options,
    env: keepInRun(options?.env ?? {}, variables, !options?.clearEnv),
  });
  const coverNodeChild: Cover = (options) => ({
    ...options,
    env: keepInRun(options?.env ?? process.env, variables),
  });
  const change = (call: unknown[], cover: Cover): unknown[] => withEnvFile(withOptions(call, cover), envFile);

  const Command = new Proxy(Reflect.get(Deno, 'Command'), {
    construct: (Original, call, newTarget) =>
      Reflect.construct(Original, change(call, coverCommand), newTarget),
  });
  Reflect.set(Deno, 'Command', Command);
  changeCalls(Deno, ['spawn', 'spawnAndWait', 'spawnAndWaitSync'], (call) => change(call, coverCommand));
  changeCalls(childProcess, ['spawnSync', 'execFileSync', 'execSync'], (call) =>
    withOptions(call, coverNodeChild),
  );
  // Every asynchronous way to start a child through Node's API ends here.
  before(childProcess.ChildProcess.prototype, 'spawn', (options?: Options) => {
    if (!options?.env) return;
    options.env = coverNodeChild(options).env!;
    options.envPairs &&= Object.entries(options.env).flatMap(([name, value]) =>
      value === undefined ? [] : `${name}=${value}`,
    );
  });
}

function changeCalls(owner: object, names: string[], change: (call: unknown[]) => unknown[]): void {
  for (const name of names) {
    wrap(
      owner,
      name,
      (original) =>
        function (...call) {
          return original.apply(this, change(call));
        },
    );
  }
}

/** The options follow the program, and its arguments if those stand apart. */
function withOptions(call: unknown[], cover: Cover): unknown[] {
  const at = Array.isArray(call[1]) || (call[1] == null && call.length > 2) ? 2 : 1;
  if (typeof (call[at] ?? {}) !== 'object') return call;
  return Object.assign([...call], { [at]: cover(call[at] as Options | undefined) });
}

/**
 * A child inherits our descriptors, but Deno drops the variable that names them. A child that is Deno
 * itself can read that variable from a file.
 */
function withEnvFile(call: unknown[], envFile: string): unknown[] {
  const [program, second, ...rest] = call;
  const args = Array.isArray(second) ? second : (second as Options | undefined)?.args;
  if (!DENO.test(String(program)) || !Array.isArray(args)) return call;
  const at = RUNNING_COMMAND.test(args[0]) ? 1 : SCRIPT_OR_PERMISSION.test(args[0]) ? 0 : -1;
  if (at < 0) return call;
  const changed = args.toSpliced(at, 0, `--env-file=${envFile}`);
  return [program, Array.isArray(second) ? changed : { ...(second as Options), args: changed }, ...rest];
}
