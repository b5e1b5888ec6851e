/**
 * Keeps runs that overlap in time apart. The first holds the data folder. A later one saves in `runs/<id>`,
 * and at its end moves its files up under names that the first passes over.
 */
import { mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { cleanDataFolder, listFolder, prepareDataFolder } from './data-folder.js';
import { cannotWrite } from './file-errors.js';
import { isLocked, tryLock } from './lock.js';

const GUEST_PREFIX = 'overlapping-';
const SHARED_FOLDERS = ['plans', 'cache'];
const OWN_FOLDERS = ['hits', 'warnings'];

export interface Run {
  /** The data folder for the command's processes. */
  dataDir: string;
  end(): void;
}

/** `outerDataDir` is that of a mincov around this one, as in `mincov npm test`. Its run is this run too. */
export function beginRun(dataDir: string, clean: boolean, outerDataDir?: string): Run {
  prepareDataFolder(dataDir);
  if (outerDataDir && (outerDataDir === dataDir || dirname(outerDataDir) === join(dataDir, 'runs')))
    return { dataDir: outerDataDir, end() {} };
  const unlock = tryLock(dataDir);
  if (!unlock) return beginGuestRun(dataDir);
  for (const folder of guestFolders(dataDir)) if (!isLocked(folder)) moveUp(folder, dataDir);
  if (clean) cleanDataFolder(dataDir);
  return { dataDir, end: unlock };
}

/** The data folders of the overlapping runs that are under way, or were killed. */
export function guestFolders(dataDir: string): string[] {
  const entries = Array.from(listFolder(join(dataDir, 'runs')));
  return entries.filter(({ path }) => /^run-\w{6}$/.test(basename(path))).map(({ path }) => path);
}

/** Whether a file of hits or a warning came from a run that overlapped the holder of its folder. */
export function isOfGuest(file: string): boolean {
  return basename(file).startsWith(GUEST_PREFIX);
}

function beginGuestRun(dataDir: string): Run {
  try {
    mkdirSync(join(dataDir, 'runs'), { recursive: true });
    // It gets its name once it is locked, or a starting run could take it for a killed one.
    const draft = mkdtempSync(join(dataDir, 'runs', '.run-'));
    const folder = join(dataDir, 'runs', basename(draft).slice(1));
    const unlock = tryLock(draft, folder)!;
    renameSync(draft, folder);
    for (const name of SHARED_FOLDERS) {
      mkdirSync(join(dataDir, name), { recursive: true });
      symlinkSync(join(dataDir, name), join(folder, name), 'junction');
    }
    prepareDataFolder(folder);
    const end = (): void => {
      moveUp(folder, dataDir);
      unlock();
    };
    return { dataDir: folder, end };
  } catch (error) {
    throw cannotWrite(`to the data folder ${dataDir}`, error);
  }
}

function moveUp(folder: string, dataDir: string): void {
  try {
    for (const kind of readdirSync(folder).filter((name) => OWN_FOLDERS.includes(name))) {
      mkdirSync(join(dataDir, kind), { recursive: true });
      for (const name of readdirSync(join(folder, kind)))
        renameSync(
          join(folder, kind, name),
          join(dataDir, kind, `${GUEST_PREFIX}${basename(folder)}-${name}`),
        );
    }
    rmSync(folder, { recursive: true, force: true });
  } catch {
    // Reports read what stays behind, and the next run tries again.
  }
}
