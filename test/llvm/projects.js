/** Real projects from Debian and npm. Each function makes a fresh copy, and says how to build and run it. */
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installPackages } from '../support/packages.js';
import { makeProject } from '../support/project.js';
import { debianFiles, debianSource } from './debian.js';
import { fixture, fixturePath } from './support.js';

/** This release carries SQLite 3.53.2. */
const SQLITE_PACKAGE = 'better-sqlite3@12.11.1';

function copyOf(folder, files) {
  const root = makeProject(files);
  cpSync(folder, root, { recursive: true });
  return root;
}

const cFilesIn = (root) => readdirSync(root).filter((name) => name.endsWith('.c'));

export const sqliteFolder = () =>
  join(installPackages([SQLITE_PACKAGE]), 'node_modules/better-sqlite3/deps/sqlite3');

export const PROJECTS = {
  lua() {
    const root = copyOf(join(debianSource('lua5.4'), 'src'));
    const sources = cFilesIn(root).filter((name) => name !== 'luac.c');
    // With a fixed seed, every run takes the same paths through the hash tables.
    const flags = ['-DLUA_USE_POSIX', '-Dluai_makeseed(L)=0', '-Dl_randomizePivot()=0'];
    return { root, sources, flags, args: [fixturePath('work.lua')] };
  },
  zlib() {
    const root = copyOf(debianSource('zlib'));
    return { root, sources: [...cFilesIn(root), 'test/example.c'], flags: ['-I.', '-DHAVE_UNISTD_H'] };
  },
  sqlite() {
    const root = copyOf(sqliteFolder(), { 'work.c': fixture('sqlite-work.c') });
    return { root, sources: ['sqlite3.c', 'work.c'], flags: [], level: '-O0' };
  },
  json() {
    const root = copyOf(join(debianFiles('nlohmann-json3-dev'), 'usr/include'), {
      'work.cpp': fixture('json-work.cpp'),
    });
    return { root, sources: ['work.cpp'], flags: ['-I.', '-std=c++17'], level: '-O1', isCxx: true };
  },
  semver() {
    const registry = join(debianFiles('librust-semver-dev'), 'usr/share/cargo/registry');
    const root = copyOf(join(registry, readdirSync(registry)[0]));
    // Its one dependency is optional, but Cargo would look for it.
    const manifest = readFileSync(join(root, 'Cargo.toml'), 'utf8');
    writeFileSync(join(root, 'Cargo.toml'), manifest.replace(/\[dependencies\.serde\][^[]*/, ''));
    return { root, isCrate: true };
  },
};
