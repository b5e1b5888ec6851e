/** Tells which of the project's files a server has sent, by its text. */
import { basename, posix } from 'node:path';
import { globSync } from 'tinyglobby';
import { createLoadFilter, type FileFilter } from '../../config/file-filter.js';
import type { Settings } from '../../config/settings.js';
import { hashSource } from '../../data/hash.js';
import { toProjectPath } from '../../data/paths.js';
import { readTextIfPresent } from '../../data/text.js';
import { groupBy } from '../../report/views/merge-views.js';

export class ServedFiles {
  readonly #root: string;
  readonly #filter: FileFilter;
  #byName: Map<string, string[]> | undefined;

  constructor(settings: Settings) {
    this.#root = settings.root;
    this.#filter = createLoadFilter(settings);
  }

  /** The selected files with the name that this path of a URL ends in. */
  named(urlPath: string): string[] {
    const ignore = ['**/node_modules/**', '**/.git/**'];
    this.#byName ??= groupBy(
      globSync('**', { cwd: this.#root, dot: true, absolute: true, followSymbolicLinks: false, ignore }),
      (file) => basename(file),
    );
    return (this.#byName.get(posix.basename(urlPath)) ?? []).filter(this.#filter);
  }

  /** Of the files with one of these texts, those whose paths are most like the URL's. */
  find(urlPath: string, texts: string[]): string[] {
    const hashes = texts.map(hashSource);
    const files = this.named(urlPath).filter((file) =>
      hashes.includes(hashSource(readTextIfPresent(file) ?? '')),
    );
    const scores = files.map((file) => this.#likeness(file, urlPath));
    return files.filter((_, index) => scores[index] === Math.max(...scores));
  }

  /** How many names the two paths end with alike, and a half if that is the file's whole path. */
  #likeness(file: string, urlPath: string): number {
    const [ours, theirs] = [toProjectPath(this.#root, file), urlPath].map((path) =>
      path.split('/').reverse(),
    );
    const differing = ours.findIndex((name, index) => name !== theirs[index]);
    return differing < 0 ? ours.length + 0.5 : differing;
  }
}
