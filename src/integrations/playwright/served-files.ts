/** Tells which of the project's files a server has sent, and in what form. */
import { basename, posix } from 'node:path';
import { globSync } from 'tinyglobby';
import { createLoadFilter, type FileFilter } from '../../config/file-filter.js';
import type { Settings } from '../../config/settings.js';
import { hashSource } from '../../data/hash.js';
import { toProjectPath } from '../../data/paths.js';
import type { SourceMap } from '../../data/plan.js';
import { findSourceMapUrl, readInputSourceMap } from '../../data/source-maps/input-source-map.js';
import { readTextIfPresent } from '../../data/text.js';
import { groupBy } from '../../report/views/merge-views.js';
import { mapLineByLine } from './line-map.js';

export interface ServedFile {
  file: string;
  sourceHash: string;
  /** Leads to the file, if the server changed it. */
  inputSourceMap?: SourceMap;
}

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

  /** Of the files that this text may come from, those whose paths are most like the URL's. */
  find(urlPath: string, text: string): ServedFile[] {
    const found = this.named(urlPath).flatMap((file) => recognize(text, file, urlPath) ?? []);
    const scores = found.map(({ file }) => this.#likeness(file, urlPath));
    return found.filter((_, index) => scores[index] === Math.max(...scores));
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

function recognize(text: string, file: string, urlPath: string): ServedFile | undefined {
  const source = readTextIfPresent(file) ?? '';
  const sourceHash = hashSource(source);
  if (hashSource(text) === sourceHash) return { file, sourceHash };
  const url = findSourceMapUrl(text);
  const map = url?.startsWith('data:') ? readInputSourceMap(text, file) : undefined;
  const hashes = map?.sourcesContent?.map((content) => hashSource(content ?? '')) ?? [];
  if (hashes.includes(sourceHash)) {
    const sources = map!.sources.map((name, index) => (hashes[index] === sourceHash ? basename(file) : name));
    return { file, sourceHash, inputSourceMap: { ...map!, sources } };
  }
  // For want of a real map, Vite makes one up that leads to the served text itself.
  const served = map?.sourcesContent?.[0];
  const isAtItsPath = file.replaceAll('\\', '/').endsWith(urlPath.replace(/^\/@fs/, ''));
  const mappings = served && text.startsWith(served) && isAtItsPath && mapLineByLine(served, source);
  if (!mappings) return undefined;
  const inputSourceMap = {
    version: 3,
    sources: [basename(file)],
    sourcesContent: [source],
    names: [],
    mappings,
  };
  return { file, sourceHash, inputSourceMap };
}
