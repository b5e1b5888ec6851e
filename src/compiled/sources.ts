/** Decides which of the files that debug information names are reported, and finds them on this machine. */
import { readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, posix, resolve } from 'node:path';
import { isOutsideProject, toProjectPath } from '../data/paths.js';

export interface SourceOptions {
  root: string;
  /** What was compiled, relative to `root`. Sources that have moved are looked for from there. */
  path: string;
  filter?: (absolutePath: string) => boolean;
  /** Whether system libraries are covered too. */
  system?: boolean;
}

/** A file as debug information names it. */
export interface SourceName {
  /** Absolute, or relative to `buildFolder`. */
  path: string;
  /** Where the compiler ran, on the machine where it ran. */
  buildFolder: string;
  /** In hexadecimal. */
  md5?: string;
  embeddedText?: string;
}

export interface Source extends Pick<SourceName, 'md5' | 'embeddedText'> {
  /** Absolute. The file need not exist. */
  file: string;
}

const SYSTEM_FOLDERS = new RegExp(
  [
    String.raw`^/usr/(local/)?(include|lib|lib64|share)/`,
    String.raw`^/(rustc|rust/deps|usr/src/rustc-[^/]+)/`,
    String.raw`(^|/)(\.?cargo/(registry|git)|\.rustup|rustlib)/`,
    String.raw`(^|/)(\.?node-gyp/[^/]+/include|include/node)/`,
    String.raw`(^|/)(emsdk|(emscripten|libexec)/(system|cache)|system/lib/(libc|libcxx|libcxxabi|compiler-rt|pthread))/`,
    String.raw`(^|/)(wasi-sdk(-\d[^/]*)?|wasisdk:|wasi-libc|(wasi-)?sysroot|libc-(top|bottom)-half|lib/clang)/`,
    String.raw`(^|/)(~lib|lib/zig|zig[^/]*/lib|tinygo/(src|lib))/`,
  ].join('|'),
);

const MAX_FILE_BYTES = 1 << 30;

export class Sources {
  private readonly options: SourceOptions;
  private readonly byFile = new Map<string, Source>();
  /** Whether the user's own filter turned a file down. */
  someFiltered = false;
  /** The first file that was taken for a system library only because it could not be found. */
  firstUnfound: string | undefined;

  constructor(options: SourceOptions) {
    this.options = options;
  }

  /** Undefined for a file that is not reported. */
  find(name: SourceName): Source | undefined {
    const built = joinPaths(name.buildFolder, name.path);
    if (/(^|\/)<[^/]*>$/.test(built)) return undefined;
    const isSystem = this.isSystem(built);
    if (isSystem && !this.options.system) return undefined;
    const found = this.locate(built, name.buildFolder, isSystem);
    // Distributions strip the build folder from their libraries, which leaves paths that lead nowhere.
    if (!found && !isRooted(built) && !name.embeddedText && !this.options.system) {
      this.firstUnfound ??= built;
      return undefined;
    }
    const file = found ?? resolve(this.options.root, built);
    if (this.options.filter?.(file) === false) {
      this.someFiltered = true;
      return undefined;
    }
    if (!this.byFile.has(file))
      this.byFile.set(file, { file, md5: name.md5, embeddedText: name.embeddedText });
    return this.byFile.get(file);
  }

  /** A compiler may have reached the project through a symbolic link. */
  private asProjectSees(file: string): string {
    return isOutsideProject(toProjectPath(this.options.root, file))
      ? realpathSync.native(file)
      : resolve(file);
  }

  /** The folders above the project do not count: it may well lie in one called `emsdk`. */
  private isSystem(built: string): boolean {
    const inProject = isAbsolute(built) ? toProjectPath(this.options.root, built) : built;
    return SYSTEM_FOLDERS.test(isOutsideProject(inProject) ? built : inProject);
  }

  /** After a build elsewhere, the build folder is taken to be the module's folder or one above it. */
  private locate(built: string, buildFolder: string, isSystem: boolean): string | undefined {
    if (isAbsolute(built) && isFile(built)) return this.asProjectSees(built);
    if (isSystem) return undefined;
    const { root, path } = this.options;
    const relative = isRooted(built) ? posix.relative(`/${joinPaths(buildFolder)}`, `/${built}`) : built;
    for (let folder = dirname(resolve(root, path)); ; folder = dirname(folder)) {
      if (isFile(resolve(folder, relative))) return resolve(folder, relative);
      if (folder === root || folder === dirname(folder)) break;
    }
    return isFile(resolve(root, relative)) ? resolve(root, relative) : undefined;
  }
}

/** Joins paths from any system. A later absolute path replaces what is before it. */
export function joinPaths(...paths: string[]): string {
  const parts = paths.map((path) => path.replaceAll('\\', '/'));
  return posix.join(...parts.slice(Math.max(0, parts.findLastIndex(isRooted))));
}

/** A module can name any path, so devices, pipes and huge files are treated as missing. */
export function readIfFile(file: string): Buffer | undefined {
  try {
    return isFile(file) ? readFileSync(file) : undefined;
  } catch {
    return undefined;
  }
}

export function isFile(file: string): boolean {
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    return stats !== undefined && stats.isFile() && stats.size < MAX_FILE_BYTES;
  } catch {
    return false;
  }
}

function isRooted(path: string): boolean {
  return /^(\/|[a-z]+:\/)/i.test(path);
}
