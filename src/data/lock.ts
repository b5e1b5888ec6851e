/** Tells whether a run is under way in a folder. The lock of a process that was killed counts for nothing. */
import { readFileSync, readlinkSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { cannotWrite, errorCode } from './file-errors.js';

/** A process in another container or on another machine can be seen only by the lock's age. */
const HEARTBEAT_MS = 2000;
const MAX_AGE_MS = 5 * HEARTBEAT_MS;

const lockOf = (folder: string): string => join(folder, 'run.lock');

/** Returns what lifts the lock, or nothing if another run holds it. The folder may then move to `finalFolder`. */
export function tryLock(folder: string, finalFolder = folder): (() => void) | undefined {
  if (!create(lockOf(folder))) {
    if (isLocked(folder)) return undefined;
    rmSync(lockOf(folder), { force: true });
    if (!create(lockOf(folder))) return undefined;
  }
  const file = lockOf(finalFolder);
  const touch = (): unknown => attempt(() => utimesSync(file, new Date(), new Date()));
  const heartbeat = setInterval(touch, HEARTBEAT_MS).unref();
  return () => {
    clearInterval(heartbeat);
    attempt(() => rmSync(file));
  };
}

export function isLocked(folder: string): boolean {
  const [machine, pid, start] = attempt(() => readFileSync(lockOf(folder), 'utf8'))?.split('\n') ?? [];
  if (machine === thisMachine()) return startOf(Number(pid)) === start;
  return Date.now() - (attempt(() => statSync(lockOf(folder)).mtimeMs) ?? 0) < MAX_AGE_MS;
}

/** A lock that is still being written counts by its age. */
function create(file: string): boolean {
  try {
    writeFileSync(file, [thisMachine(), process.pid, startOf(process.pid)].join('\n'), { flag: 'wx' });
    return true;
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return false;
    throw cannotWrite(file, error);
  }
}

function thisMachine(): string {
  return `${hostname()} ${attempt(() => readlinkSync('/proc/self/ns/pid')) ?? ''}`;
}

/** Undefined if there is no such process. Linux also tells it from an earlier one with the same id. */
function startOf(pid: number): string | undefined {
  const fields = attempt(() => readFileSync(`/proc/${pid}/stat`, 'utf8'))
    ?.split(') ')
    .at(-1)!
    .split(' ');
  if (fields) return fields[0] === 'Z' ? undefined : fields[19];
  try {
    process.kill(pid, 0);
    return '';
  } catch (error) {
    return errorCode(error) === 'EPERM' ? '' : undefined;
  }
}

function attempt<Result>(act: () => Result): Result | undefined {
  try {
    return act();
  } catch {
    return undefined;
  }
}
