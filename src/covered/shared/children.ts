/** Keeps child processes and workers under coverage, whatever environment the program gives them. */
import childProcess, { type SpawnSyncOptions } from 'node:child_process';
import threads, { type WorkerOptions } from 'node:worker_threads';
import type { Warn } from '../../errors.js';
import { continueCoverage, type Environment } from './environment.js';
import { coverLaunch } from './launching/cover-launch.js';
import type { Launch } from './launching/launch.js';
import { before, wrap } from './wrap.js';

export const SYNC_SPAWNERS = ['spawnSync', 'execFileSync', 'execSync'];

type Cover = (launch: Launch) => Environment;

/** What Node has made of the arguments of `spawn`, `exec` or `fork`. */
interface SpawnRequest {
  file: string;
  args?: string[];
  cwd?: string;
  envPairs?: string[];
}

export function followChildren(settingsJson: string, warn: Warn = () => {}): void {
  const cover: Cover = (launch) => coverLaunch(launch, settingsJson, warn);
  // Every asynchronous way to start a child ends here.
  before(childProcess.ChildProcess.prototype, 'spawn', (request?: SpawnRequest) => {
    if (!Array.isArray(request?.envPairs)) return;
    const { file: program, args = [], cwd, envPairs } = request;
    const env = cover({
      program,
      args: args.slice(1),
      cwd,
      env: Object.fromEntries(envPairs.map(splitPair)),
    });
    request.envPairs = Object.entries(env).map((pair) => pair.join('='));
  });
  for (const name of SYNC_SPAWNERS) {
    wrap(
      childProcess,
      name,
      (original) =>
        function (...args) {
          return original.apply(this, coverSyncCall(name, args, cover));
        },
    );
  }
  wrap(process, 'execve', (execve) => (program, args = [], env = process.env) => {
    if (!Array.isArray(args) || !isObject(env)) return execve(program, args, env);
    return execve(program, args, cover({ program, args: args.slice(1), env: { ...env } }));
  });
  threads.Worker = new Proxy(threads.Worker, {
    construct: (Worker, [file, options], newTarget) =>
      Reflect.construct(Worker, [file, coverWorker(options, settingsJson)], newTarget),
  });
}

/** Arguments that Node would refuse stay as they are. */
function coverSyncCall(name: string, call: unknown[], cover: Cover): unknown[] {
  const at = name !== 'execSync' && (Array.isArray(call[1]) || call[1] == null) ? 2 : 1;
  const options = (call[at] ?? {}) as SpawnSyncOptions;
  const env = options.env || process.env;
  if (typeof call[0] !== 'string' || !isObject(options) || !isObject(env)) return call;
  const words = [call[0], ...(Array.isArray(call[1]) ? call[1].map(String) : [])];
  const [program, ...args] = name === 'execSync' || options.shell ? ['sh', '-c', words.join(' ')] : words;
  const covered = cover({ program, args, cwd: options.cwd, env });
  return covered === env ? call : Object.assign([...call], { [at]: { ...options, env: covered } });
}

function coverWorker(options: WorkerOptions | undefined, settingsJson: string): WorkerOptions | undefined {
  const given = options?.env ?? process.env;
  if (!isObject(given)) return options;
  // Unlike a process, a worker gets no inherited variables.
  const env = { ...given };
  const covered = continueCoverage(env, settingsJson);
  return covered === env ? options : Object.create(options ?? null, { env: { value: covered } });
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** On Windows a name may start with `=`. */
function splitPair(pair: string): [name: string, value: string] {
  const at = pair.indexOf('=', 1);
  return [pair.slice(0, at), pair.slice(at + 1)];
}
