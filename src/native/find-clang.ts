/** Chooses the clang that does the work. */
import { spawnSync } from 'node:child_process';
import { accessSync, constants, readdirSync, realpathSync } from 'node:fs';
import { basename, delimiter, join, resolve } from 'node:path';
import { MincovError } from '../errors.js';

/** The first whose IR has opaque pointers. */
const OLDEST_CLANG = 15;

export interface Clang {
  path: string;
  version: number;
}

const REMEDY = `Install clang ${OLDEST_CLANG} or later (on Debian: apt install clang-22), or name one in MINCOV_CLANG.`;

/** `MINCOV_CLANG`, else the newest on `PATH`. */
export function findClang(env: NodeJS.ProcessEnv): Clang {
  const [newest] = listClangs(env);
  if (!newest) throw new MincovError('no-clang', `Native coverage needs clang, and PATH has none. ${REMEDY}`);
  if (newest.version >= OLDEST_CLANG) return newest;
  throw new MincovError(
    'old-clang',
    `${newest.path} is clang ${newest.version}, which is too old. ${REMEDY}`,
  );
}

/** The oldest that reads this rustc's bitcode, since each version of LLVM reinterprets a little of the last. */
export function findClangForRust(env: NodeJS.ProcessEnv, llvmVersion: number): Clang {
  const newest = findClang(env);
  const nearest = listClangs(env).findLast(({ version }) => version >= Math.max(llvmVersion, OLDEST_CLANG));
  if (nearest) return nearest;
  throw new MincovError(
    'old-clang',
    `rustc uses LLVM ${llvmVersion}, whose output ${newest.path} (clang ${newest.version}) cannot read. ` +
      `Install clang-${llvmVersion} or later${env.MINCOV_CLANG ? ' and name it in MINCOV_CLANG' : ''}, or use an older Rust.`,
  );
}

/** Newest first. */
function listClangs({ MINCOV_CLANG: chosen, PATH = '' }: NodeJS.ProcessEnv): Clang[] {
  const folders = PATH.split(delimiter).filter(Boolean);
  if (!chosen) {
    const found = folders.flatMap(clangsIn).flatMap((path) => identify(path) ?? []);
    return found.sort((a, b) => b.version - a.version);
  }
  const places = chosen.includes('/') ? [resolve(chosen)] : folders.map((folder) => resolve(folder, chosen));
  const path = places.find(isProgram);
  const clang = path && identify(path);
  if (clang) return [clang];
  const fault = path ? 'is not clang' : 'is no program that can be run';
  throw new MincovError('no-clang', `MINCOV_CLANG names "${chosen}", which ${fault}. ${REMEDY}`);
}

function clangsIn(folder: string): string[] {
  try {
    const names = readdirSync(folder).filter((name) => /^clang(-\d+)?$/.test(name));
    return names.map((name) => resolve(join(folder, name))).filter(isProgram);
  } catch {
    return [];
  }
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** Starting clang takes long, so the path is asked first. */
function identify(path: string): Clang | undefined {
  const real = realpathSync(path);
  // A link that stands in for clang may lead back to us.
  if (/\/native\/bin\/[^/]*$/.test(real) || basename(real) === 'ccache') return undefined;
  const named = /\/llvm-(\d+)\/bin\/clang[^/]*$/.exec(real);
  const told = (): string => spawnSync(path, ['--version'], { encoding: 'utf8' }).stdout ?? '';
  const version = (named ?? /clang version (\d+)/.exec(told()))?.[1];
  return version === undefined ? undefined : { path, version: Number(version) };
}
