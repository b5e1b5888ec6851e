/** The processes of the command, and the helpers that mincov runs under the same Deno. */
import { type ChildProcessByStdio, spawn, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { ownFile } from '../../covered/shared/environment.js';

export type Helper = ChildProcessByStdio<Writable, Readable, null>;

export function isAlive(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** The words of its command line or its environment. From `ps`, the latter come with the former. */
export function readProcess(pid: number, part: 'cmdline' | 'environ'): string[] {
  try {
    return readFileSync(`/proc/${Number(pid)}/${part}`, 'utf8').split('\0');
  } catch {
    const args = [part === 'environ' ? '-Eww' : '-ww', '-o', 'args=', '-p', String(Number(pid))];
    return (spawnSync('ps', args, { encoding: 'utf8' }).stdout ?? '').trim().split(' ');
  }
}

/** The path comes from the program, which must not be able to have anything else started. */
export function isDeno(execPath: string): boolean {
  return /^deno(\.exe)?$/.test(basename(execPath));
}

/** Without what would load mincov's preload, or the program's own set-up, into a helper. */
export function plainEnvironment(): NodeJS.ProcessEnv {
  const kept = Object.entries(process.env).filter(([name]) => !/^(NODE|OTEL|DENO)_(?!DIR$)/.test(name));
  return { ...Object.fromEntries(kept), DENO_NO_UPDATE_CHECK: '1', DENO_NO_PACKAGE_JSON: '1' };
}

interface HelperOptions {
  /** All that it may read and write, and where it runs. */
  folders: string[];
  flags: string[];
  args?: string[];
  env?: NodeJS.ProcessEnv;
}

/** If it cannot start, its output just ends. */
export function startHelper(execPath: string, name: string, options: HelperOptions): Helper {
  const { folders, flags, args = [], env } = options;
  const paths = folders.map((folder) => folder.replaceAll(',', ',,')).join();
  const permissions = [`--allow-read=${paths}`, `--allow-write=${paths}`];
  const script = ownFile('deno', 'helpers', `${name}.js`);
  const helper = spawn(execPath, ['run', '--no-lock', ...permissions, ...flags, script, ...args], {
    cwd: folders[0],
    env: { ...plainEnvironment(), ...env },
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  helper.on('error', () => {}).stdin.on('error', () => {});
  return helper;
}
