import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/**
 * Installs packages that are too heavy, or conflict too much, to be dev dependencies. Returns the folder
 * that holds their `node_modules`, which is kept for the next run.
 */
export function installPackages(specs, flags = []) {
  const store = join(tmpdir(), 'mincov-packages');
  const folder = join(
    store,
    createHash('sha256')
      .update([...specs, ...flags].join())
      .digest('hex')
      .slice(0, 12),
  );
  if (existsSync(folder)) return folder;
  mkdirSync(store, { recursive: true });
  const draft = mkdtempSync(`${folder}-`);
  writeFileSync(join(draft, 'package.json'), '{"private":true}');
  execFileSync('npm', ['install', '--ignore-scripts', ...flags, ...specs], { cwd: draft, stdio: 'pipe' });
  try {
    renameSync(draft, folder);
  } catch (error) {
    // Another test may have installed the same packages meanwhile.
    if (!existsSync(folder)) throw error;
    rmSync(draft, { recursive: true });
  }
  return folder;
}

/** The path of a Node binary of this major version. */
export function installNode(major) {
  const name = `node-${process.platform}-${process.arch}`;
  return join(installPackages([`${name}@${major}`], ['--no-bin-links']), 'node_modules', name, 'bin/node');
}
