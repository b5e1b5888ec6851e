/** What Git knows of a change. Nothing in the repository is written. */
import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, realpathSync, rmSync, statSync, utimesSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { MincovError } from '../../errors.js';
import { type AddedLines, parsePatch } from './patch.js';

/** Each overrules a setting or an attribute that would change the output. */
const DIFF = (
  '-c diff.relative=false -c diff.autoRefreshIndex=false diff --no-color --no-ext-diff --no-textconv --text --unified=0 --find-renames -l0 ' +
  '--ignore-cr-at-eol --ignore-submodules=all --src-prefix=a/ --dst-prefix=b/'
).split(' ');

/** A larger untracked file is not tried as the new name of a deleted one. */
const MAX_RENAMED_BYTES = 1 << 20;

interface Call {
  input?: string;
  env?: Record<string, string>;
}

export class Repository {
  /** The top of the working tree. */
  readonly top: string;

  /** Throws a `MincovError` if Git is missing, or the folder is in no repository. */
  constructor(folder: string) {
    const { stdout, stderr, status, error } = git(folder, ['rev-parse', '--show-toplevel']);
    if (status !== 0) {
      const cause = error
        ? 'Git cannot be started'
        : `Git says of ${folder}: ${stderr.trim().split('\n')[0]}`;
      const remedy = error ? 'Install Git' : 'Run mincov in a clone';
      throw new MincovError(
        'no-repository',
        `--diff needs a repository, but ${cause}. ${remedy}, or give a patch file.`,
      );
    }
    this.top = realpathSync(stdout.replace(/\r?\n$/, ''));
  }

  commitOf(ref: string): string | undefined {
    if (ref.startsWith('-')) return undefined;
    return this.#ask(['rev-parse', '--verify', '--quiet', `${ref}^{commit}`]);
  }

  mergeBase(commit: string): string | undefined {
    return this.#ask(['merge-base', commit, 'HEAD']);
  }

  isShallow(): boolean {
    return this.#ask(['rev-parse', '--is-shallow-repository']) === 'true';
  }

  /** By the path from the top. An untracked file is new as a whole, which `undefined` stands for. */
  changesSince(base: string): Map<string, AddedLines | undefined> {
    const listing = this.#run(['ls-files', '--others', '--exclude-standard', '--exclude=node_modules', '-z']);
    let untracked = listing.split('\0').filter((path) => path !== '' && !path.endsWith('/'));
    let patch = parsePatch(this.#run([...DIFF, base, '--']), 'git diff');
    if (patch.deletesFiles) {
      const size = (path: string): number =>
        statSync(join(this.top, path), { throwIfNoEntry: false })?.size ?? 0;
      const small = new Set(untracked.filter((path) => size(path) <= MAX_RENAMED_BYTES));
      if (small.size > 0) patch = parsePatch(this.#diffWith([...small], base), 'git diff');
      untracked = untracked.filter((path) => !small.has(path));
    }
    const changes = new Map<string, AddedLines | undefined>(untracked.map((path) => [path, undefined]));
    for (const [path, added] of patch.files) changes.set(path.slice('b/'.length), added);
    return changes;
  }

  /** Git finds a rename only among tracked files, so these are added to a copy of the index. */
  #diffWith(untracked: string[], base: string): string {
    const own = (name: string): string => resolve(this.top, this.#ask(['rev-parse', '--git-path', name])!);
    const scratch = mkdtempSync(join(tmpdir(), 'mincov-git-'));
    try {
      const env = {
        GIT_INDEX_FILE: join(scratch, 'index'),
        GIT_OBJECT_DIRECTORY: scratch,
        GIT_ALTERNATE_OBJECT_DIRECTORIES: JSON.stringify(own('objects')),
      };
      const index = own('index');
      copyFileSync(index, env.GIT_INDEX_FILE);
      // Git rereads the files that are as new as the index, so the copy must not seem newer.
      const { atime, mtime } = statSync(index);
      utimesSync(env.GIT_INDEX_FILE, atime, mtime);
      const add = ['--literal-pathspecs', '-c', 'core.splitIndex=false', 'add', '--intent-to-add'];
      this.#run([...add, '--pathspec-from-file=-', '--pathspec-file-nul'], {
        env,
        input: untracked.join('\0'),
      });
      return this.#run([...DIFF, base, '--'], { env });
    } finally {
      rmSync(scratch, { recursive: true, force: true });
    }
  }

  #ask(args: string[]): string | undefined {
    const { status, stdout } = git(this.top, args);
    return status === 0 ? stdout.trim() : undefined;
  }

  #run(args: string[], call?: Call): string {
    const { status, stdout, stderr, error } = git(this.top, args, call);
    if (status === 0) return stdout;
    const cause = error?.message ?? stderr.trim().split('\n').at(-1);
    throw new MincovError(
      'git-failed',
      `Git could not list the change in ${this.top}: ${cause}. Give --diff a patch file.`,
    );
  }
}

/** Undefined outside a repository. */
export function findRepository(folder: string): Repository | undefined {
  try {
    return new Repository(folder);
  } catch {
    return undefined;
  }
}

function git(cwd: string, args: string[], { input, env }: Call = {}) {
  // A Git hook sets these relative to a folder of its own.
  const { GIT_INDEX_FILE: _index, GIT_DIR: _dir, GIT_WORK_TREE: _tree, ...inherited } = process.env;
  const options = {
    cwd,
    input,
    env: { ...inherited, GIT_OPTIONAL_LOCKS: '0', ...env },
    maxBuffer: 500 << 20,
  };
  return spawnSync('git', args, { ...options, encoding: 'utf8' });
}
