import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const store = join(tmpdir(), 'mincov-packages');

/**
 * Installs packages that are too heavy, or conflict too much, to be dev dependencies. Returns the folder
 * that holds their `node_modules`, which is kept for the next run.
 */
export function installPackages(specs) {
  const name = createHash('sha256').update(specs.join()).digest('hex').slice(0, 12);
  return installOnce(name, (draft) => {
    writeFileSync(join(draft, 'package.json'), '{"private":true}');
    execFileSync('npm', ['install', '--ignore-scripts', ...specs], { cwd: draft, stdio: 'pipe' });
  });
}

/** The path of a Node binary of a version such as 24 or '20.19': the running one, a named one, or conda-forge's. */
export function installNode(version) {
  const variable = `MINCOV_NODE_${String(version).replaceAll('.', '_')}`;
  if (process.env[variable]) return process.env[variable];
  if (`${process.versions.node}.`.startsWith(`${version}.`)) return process.execPath;
  const folder = installOnce(`node-${version}`, (draft) => {
    const from = ['--override-channels', '--channel', 'conda-forge', `nodejs=${version}`];
    try {
      execFileSync('micromamba', ['create', '--yes', '--prefix', join(draft, 'env'), ...from], {
        stdio: 'pipe',
      });
    } catch (error) {
      if (error.code !== 'ENOENT') throw error;
      const remedy = `Install micromamba, or set ${variable} to the path of that Node.`;
      throw new Error(`Node ${version} is needed. ${remedy}`, { cause: error });
    }
  });
  // The environment has moved, but Node finds its libraries by relative paths.
  return join(folder, 'env/bin/node');
}

function installOnce(name, install) {
  const folder = join(store, name);
  if (existsSync(folder)) return folder;
  mkdirSync(store, { recursive: true });
  const draft = mkdtempSync(`${folder}-`);
  try {
    install(draft);
    renameSync(draft, folder);
  } catch (error) {
    rmSync(draft, { recursive: true });
    // Another test may have installed the same meanwhile.
    if (!existsSync(folder)) throw error;
  }
  return folder;
}
