/** What can be told of a program before it starts. */
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Environment } from '../environment.js';

export interface Launch {
  program: string;
  args: string[];
  cwd?: string | URL;
  env: Environment;
}

const NODE_SHEBANG = /^#! *(\S*\/env +|\S*\/)node\s*\n/;
const SHELL_SCRIPT = /(?<![^\s"'])(\.\/[\w./-]+|[\w./-]+\.(ba)?sh)(?![^\s"';])/g;
const OPENING_BYTES = 32 << 10;
const MAX_SCRIPTS = 4;

export function isNode(program: string): boolean {
  return program === process.execPath || /(^|[\\/])node(\.exe)?$/.test(program);
}

export function folderOf(cwd: Launch['cwd']): string {
  return typeof cwd === 'object' && cwd ? fileURLToPath(cwd) : cwd || '.';
}

export function findProgram(name: string, path: string | undefined, cwd: Launch['cwd']): string | undefined {
  const folders = name.includes('/') ? [''] : (path?.split(delimiter) ?? []);
  return folders.map((folder) => resolve(folderOf(cwd), folder, name)).find((file) => modeOf(file) & 0o111);
}

/** The command line, and the shell scripts that it names. Undefined if the program is a script for Node. */
export function readScripts({ program, args, cwd }: Launch, path: string | undefined): string | undefined {
  const own = readOpening(findProgram(program, path, cwd));
  if (NODE_SHEBANG.test(own)) return undefined;
  const line = args.join(' ');
  const named = (line.match(SHELL_SCRIPT) ?? []).slice(0, MAX_SCRIPTS).map((name) => {
    const text = readOpening(resolve(folderOf(cwd), name));
    return name.endsWith('sh') || hasShellShebang(text) ? text : '';
  });
  return [`${program} ${line}`, hasShellShebang(own) ? own : '', ...named]
    .join('\n')
    .replace(/^\s*#.*/gm, '');
}

function hasShellShebang(text: string): boolean {
  return /^#!.*sh\b/.test(text);
}

/** 0 for anything but a regular file. */
function modeOf(file: string): number {
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    return stats?.isFile() ? stats.mode : 0;
  } catch {
    return 0;
  }
}

function readOpening(file: string | undefined): string {
  if (!file || !(modeOf(file) & 0o004)) return '';
  const descriptor = openSync(file, 'r');
  try {
    const bytes = Buffer.allocUnsafe(OPENING_BYTES);
    return bytes.toString('latin1', 0, readSync(descriptor, bytes));
  } finally {
    closeSync(descriptor);
  }
}
