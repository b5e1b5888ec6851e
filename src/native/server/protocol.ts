/**
 * What client.c and a worker say. A request is its length in four bytes, and words that each end in a zero
 * byte. An answer is a letter and its data; an empty one leaves the work to the wrapper itself.
 */
import { isUtf8 } from 'node:buffer';
import { readlinkSync, statSync } from 'node:fs';
import type { Language } from '../wrapper/driver.js';

export interface Request {
  /** Who the client is and which files it sees. A sandbox or `sudo` changes that. */
  identity: string;
  cwd: string;
  umask: number;
  isTerminal: boolean;
  language: Language;
  args: string[];
  env: Record<string, string>;
}

export function isWholeRequest(bytes: Buffer): boolean {
  return bytes.length >= 4 && bytes.length >= 4 + bytes.readUInt32LE();
}

/** Undefined if the words cannot be passed on as they are. */
export function parseRequest(bytes: Buffer): Request | undefined {
  if (!isUtf8(bytes.subarray(4))) return undefined;
  const [identity, cwd, umask, terminal, count, ...words] = bytes
    .toString('utf8', 4)
    .split('\0')
    .slice(0, -1);
  const [language, ...args] = words.splice(0, Number(count));
  const env = Object.fromEntries(words.map((pair) => pair.split(/=(.*)/s, 2)));
  return {
    identity,
    cwd,
    umask: Number(umask),
    isTerminal: terminal === '1',
    language: language as Language,
    args,
    env,
  };
}

export function ownIdentity(): string {
  const root = statSync('/', { bigint: true }).ino;
  return [process.geteuid!(), process.getegid!(), root, readlinkSync('/proc/self/ns/mnt')].join(' ');
}

/** The compile succeeded, and printed this. */
export function done(stderr: Buffer): Buffer {
  return Buffer.concat([Buffer.from('D'), stderr]);
}

/** The client must become this command. */
export function execute(command: string[]): Buffer {
  return Buffer.from(`X${command.join('\0')}\0`);
}

export const DECLINED = Buffer.alloc(0);
