/** Finds on disk the sources that one map names. */
import { statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { hashSource } from '../hash.js';
import { ancestorsOf, findPackageFolder, packageName } from '../packages.js';
import { isForeignDrive, isInside } from '../paths.js';
import { readTextIfPresent } from '../text.js';
import { namesFile, type Spelling } from './source-names.js';

export interface Source {
  spellings: Spelling[];
  content?: string | null;
}

/** A file that a source's name may mean: what follows `prefix` in the name, from the folder `base`. */
interface Candidate {
  file: string;
  base: string;
  prefix: string;
  spelling: Spelling;
}

export class SourceFinder {
  readonly #mapFolder: string;
  readonly #generated: string | undefined;
  /** The folder that each prefix has turned out to stand for. */
  readonly #bases = new Map<string, string>();
  readonly #taken = new Map<string, string>();
  #knownPackage: string | undefined;

  /** `generated` is the file on disk that the map describes, and so none of its sources. */
  constructor(mapFolder: string, generated?: string) {
    this.#mapFolder = mapFolder;
    this.#generated = generated;
  }

  get #package(): string {
    return (this.#knownPackage ??= findPackageFolder(this.#mapFolder));
  }

  /** The file at the very place that the name gives. */
  findLiteral({ spellings }: Source): string | undefined {
    const paths = spellings.filter(({ kind, path }) => kind !== 'bundled' && !isForeignDrive(path));
    const found = paths.find(({ path }) => this.#isSource(resolve(this.#mapFolder, path)));
    const file = found && resolve(this.#mapFolder, found.path);
    return found?.kind === 'absolute' ? this.#inOwnCheckout(file!) : file;
  }

  /** A file with the source's text, or else the first whose place is evidence enough. */
  search({ spellings, content }: Source): string | undefined {
    let found: Candidate | undefined;
    for (const candidate of this.#candidates(spellings)) {
      if (content != null && hashSource(readTextIfPresent(candidate.file) ?? '') === hashSource(content)) {
        found = candidate;
        break;
      }
      if (!found && this.#isLikely(candidate, content != null)) found = candidate;
    }
    if (!found) return undefined;
    this.#bases.set(found.prefix, found.base);
    this.#taken.set(found.file, found.prefix);
    return found.file;
  }

  /** Where a source that is not on disk belongs, if the map's other sources or its own text vouch for that. */
  placeMissing({ spellings, content }: Source, hasOthers: boolean): string | undefined {
    const spelling = spellings.find(namesFile);
    if (!spelling) return undefined;
    const { path, kind } = spelling;
    for (const [prefix, base] of this.#bases)
      if (prefix === '' ? kind !== 'absolute' && !path.startsWith('../') : path.startsWith(prefix))
        return join(base, path.slice(prefix.length));
    if (kind === 'bundled' || isForeignDrive(path) || (content == null && !hasOthers)) return undefined;
    const file = resolve(this.#mapFolder, path);
    // `src/a.js` in `dist/a.js.map` hardly means a folder `dist/src` that does not exist.
    const isMeant = hasOthers || /^(\.\.)?\//.test(path) || statOf(dirname(file)) !== undefined;
    return isMeant && file !== this.#generated && isInside(this.#package, file) ? file : undefined;
  }

  /** The longest ends of the name first, and for each the nearest folders. */
  *#candidates(spellings: Spelling[]): Generator<Candidate> {
    const bases = ancestorsOf(this.#mapFolder);
    for (const spelling of spellings) {
      const { path, kind } = spelling;
      const starts = Array.from(path.matchAll(/\/(?!\/)/g), ({ index }) => index + 1);
      for (const start of kind === 'absolute' ? starts : [0, ...starts]) {
        const prefix = path.slice(0, start);
        if (prefix.includes('node_modules/')) break;
        for (const base of bases) {
          const file = join(base, path.slice(start));
          if (this.#isSource(file)) yield { file, base, prefix, spelling };
        }
      }
    }
  }

  /** For a file whose text is unknown, or differs because it was edited after the build. */
  #isLikely({ file, base, prefix, spelling }: Candidate, hasContent: boolean): boolean {
    if (!isInside(this.#package, base) && !isInside(this.#package, file)) return false;
    if (prefix === '' || prefix === '/' || this.#bases.get(prefix) === base) return true;
    if (hasContent || this.#generated === undefined || (this.#taken.get(file) ?? prefix) !== prefix)
      return false;
    // Another machine's `index.js` is not ours for its name alone.
    const isFromElsewhere = spelling.kind !== 'relative' || prefix.startsWith('../');
    return isFromElsewhere && spelling.path.includes('/', prefix.length);
  }

  /** A build that was copied here still names the files of the checkout that made it. */
  #inOwnCheckout(file: string): string {
    if (this.#generated === undefined || isInside(this.#package, file)) return file;
    const [theirs, name] = [findPackageFolder(dirname(file)), packageName(this.#package)];
    const own = join(this.#package, relative(theirs, file));
    return name && name === packageName(theirs) && this.#isSource(own) ? own : file;
  }

  #isSource(file: string): boolean {
    return file !== this.#generated && statOf(file)?.isFile() === true;
  }
}

function statOf(path: string): ReturnType<typeof statSync> {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}
