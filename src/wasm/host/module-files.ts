/** The engine is handed bytes, with no path. This finds the file that they came from. */
import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type * as Tinyglobby from 'tinyglobby';
import { readIfFile } from '../../compiled/sources.js';

const SEARCH_DEPTH = 8;

export class ModuleFiles {
  private readonly root: string;
  private readonly noted = new Set<string>();
  private inProject: string[] | undefined;

  constructor(root: string) {
    this.root = root;
  }

  /** Takes the first argument of any function that reads a file. */
  note(path: unknown): void {
    const text = path instanceof URL && path.protocol === 'file:' ? path.href : path;
    if (typeof text !== 'string' || !text.endsWith('.wasm')) return;
    this.noted.add(text === path ? resolve(text) : fileURLToPath(text));
  }

  amongFilesRead(bytes: Uint8Array): string | undefined {
    return findSame([...this.noted].reverse(), bytes);
  }

  /** For bytes that came from another thread, a stream or a server. */
  inTheProject(bytes: Uint8Array): string | undefined {
    if (!this.inProject) {
      const { globSync }: typeof Tinyglobby = createRequire(import.meta.url)('tinyglobby');
      const limits = { ignore: ['**/node_modules'], deep: SEARCH_DEPTH, followSymbolicLinks: false };
      this.inProject = globSync('**/*.wasm', { cwd: this.root, absolute: true, ...limits }).sort();
    }
    return findSame(this.inProject, bytes);
  }
}

function findSame(files: string[], bytes: Uint8Array): string | undefined {
  return files.find((file) => sizeOf(file) === bytes.length && readIfFile(file)?.equals(bytes));
}

function sizeOf(file: string): number | undefined {
  try {
    return statSync(file).size;
  } catch {
    return undefined;
  }
}
