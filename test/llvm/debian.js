/** Sources from Debian's archive, kept for the next run. apt works in a folder of its own, so this needs no root. */
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const store = join(tmpdir(), 'mincov-debian');
const run = (cwd, tool, ...args) => execFileSync(tool, args, { cwd, encoding: 'utf8', stdio: 'pipe' });

/** The folder with the upstream release of a source package, without Debian's patches. */
export function debianSource(name) {
  return once(name, (draft) => {
    run(draft, 'apt-get', ...sourceIndex(), 'source', '--download-only', name);
    const archive = readdirSync(draft).find((file) => /\.orig\.tar\.\w+$/.test(file));
    run(draft, 'tar', '--strip-components=1', '-xf', archive);
  });
}

/** The folder with the files of a binary package. */
export function debianFiles(name) {
  return once(name, (draft) => {
    run(draft, 'apt-get', 'download', name);
    run(draft, 'dpkg-deb', '--extract', readdirSync(draft)[0], '.');
  });
}

/** apt's options for the sources of the Debian release whose binaries this machine takes. */
function sourceIndex() {
  const options = (folder) =>
    Object.entries({
      'Dir::Etc::SourceList': join(folder, 'sources.list'),
      'Dir::Etc::SourceParts': '-',
      'Dir::State::Lists': join(folder, 'lists'),
      'Dir::Cache': folder,
    }).map(([name, value]) => `-o${name}=${value}`);
  const index = once('index', (draft) => {
    const format = ['--format', '$(REPO_URI) $(RELEASE) main', 'Label: Debian', 'Identifier: Packages'];
    const [archive] = run(draft, 'apt-get', 'indextargets', ...format).split('\n');
    if (!archive) throw new Error('This needs Debian, after `apt-get update`.');
    const keyring = '[signed-by=/usr/share/keyrings/debian-archive-keyring.gpg]';
    writeFileSync(join(draft, 'sources.list'), `deb-src ${keyring} ${archive}\n`);
    mkdirSync(join(draft, 'lists/partial'), { recursive: true });
    run(draft, 'apt-get', ...options(draft), 'update');
  });
  return options(index);
}

function once(name, fill) {
  const folder = join(store, name);
  if (existsSync(folder)) return folder;
  mkdirSync(store, { recursive: true });
  const draft = mkdtempSync(`${folder}-`);
  try {
    fill(draft);
    renameSync(draft, folder);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}
