/** Runs the compiler's own programs. */
import { type ChildProcess, spawn, spawnSync, type StdioOptions } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { join } from 'node:path';
import { MincovError } from '../../errors.js';

/** A program and its arguments. */
export type Command = string[];

export interface Result {
  /** As a shell gives it. */
  status: number;
  stdout: Buffer;
  stderr: Buffer;
}

export interface Running {
  child: ChildProcess;
  result: Promise<Result>;
}

const children = new Set<ChildProcess>();
let folder: string | undefined;

/** Removed when the process ends. */
export function temporaryFolder(): string {
  return (folder ??= mkdtempSync(join(tmpdir(), 'mincov-')));
}

/** A build that is interrupted must leave no compiler running and no file behind. */
export function cleanUpAtEnd(): void {
  const cleanUp = (signal: NodeJS.Signals): void => {
    for (const child of children) child.kill(signal);
    if (folder) rmSync(folder, { recursive: true, force: true });
  };
  process.on('exit', () => cleanUp('SIGKILL'));
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.once(signal, () => {
      cleanUp(signal);
      process.kill(process.pid, signal);
    });
  }
}

export function start([program, ...args]: Command, stdio: StdioOptions, env = process.env): Running {
  const child = spawn(program, args, { stdio, env });
  children.add(child);
  const [stdout, stderr]: Buffer[][] = [[], []];
  child.stdout?.on('data', (chunk) => stdout.push(chunk));
  child.stderr?.on('data', (chunk) => stderr.push(chunk));
  // A program that stops reading has failed, and its status says so.
  child.stdin?.on('error', () => {});
  const result = new Promise<Result>((resolve, reject) => {
    child.on('error', (cause) =>
      reject(new MincovError('native-toolchain', `Cannot run ${program}: ${cause.message}.`, { cause })),
    );
    child.on('close', (code, signal) => {
      children.delete(child);
      const status = signal ? 128 + constants.signals[signal] : (code ?? 1);
      resolve({ status, stdout: Buffer.concat(stdout.splice(0)), stderr: Buffer.concat(stderr.splice(0)) });
    });
  });
  return { child, result };
}

export function capture(command: Command, env = process.env): Promise<Result> {
  return start(command, ['ignore', 'pipe', 'pipe'], env).result;
}

/** Waits for the standard output. Undefined if the command fails. */
export function captureNow([program, ...args]: Command): Buffer | undefined {
  const { status, stdout } = spawnSync(program, args, { maxBuffer: Infinity, env: process.env });
  return status === 0 ? stdout : undefined;
}

/** With our own streams. Returns the status. */
export async function run(command: Command, env = process.env): Promise<number> {
  // Node passes on only the descriptors that it is told of, and a shell's `<(…)` names another.
  const named = command.flatMap((word) => /\/dev\/fd\/(\d+)$/.exec(word)?.[1] ?? []).map(Number);
  const stdio = Array.from({ length: Math.max(2, ...named) + 1 }, (_, at) =>
    at <= 2 || named.includes(at) ? at : 'ignore',
  );
  return (await start(command, stdio, env).result).status;
}

let responseFiles = 0;

/** The system limits the length of a command. clang and the linkers read the rest from a file. */
export function shortened(command: Command): Command {
  if (command.reduce((length, word) => length + word.length + 9, 0) < 100_000) return command;
  const kept = command[1] === '-cc1' ? 2 : 1;
  const file = join(temporaryFolder(), `arguments-${responseFiles++}`);
  const quoted = command.slice(kept).map((word) => `"${word.replace(/["\\]/g, '\\$&')}"`);
  writeFileSync(file, quoted.join('\n'));
  return [...command.slice(0, kept), `@${file}`];
}
