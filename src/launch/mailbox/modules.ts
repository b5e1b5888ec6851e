/** Instruments the files that Bun and Deno load, as Node's preload would, and with the same cache. */
import { existsSync, readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import type { Settings } from '../../config/settings.js';
import { hashText, joinCompiled, splitCompiled } from '../../covered/served/protocol.js';
import type { Load, Loaded, Missed } from '../../covered/served/protocol.js';
import { runJob } from '../../covered/shared/cache.js';
import { type Coverer, createCoverer } from '../../covered/shared/cover-file.js';
import { leaveTrace } from '../../covered/shared/traces.js';
import { toProjectPath } from '../../data/paths.js';
import type { Warn } from '../../errors.js';
import { DenoCompilers } from './deno-compilers.js';

export class Modules {
  readonly #settings: Settings;
  readonly #warn: Warn;
  readonly #coverer: Coverer;
  readonly #compilers: DenoCompilers;

  constructor(settings: Settings, folder: string, warn: Warn) {
    this.#settings = settings;
    this.#warn = warn;
    this.#coverer = createCoverer(settings, runJob, warn);
    this.#compilers = new DenoCompilers(folder);
  }

  /** Never rejects, since a thread is waiting. */
  async load(load: Load): Promise<Loaded> {
    const { file, text } = load;
    try {
      // Deno names the examples in a file's comments as if they were files.
      if (!this.#coverer.wants(file) || !existsSync(file)) return {};
      if (text !== undefined) return { code: this.#cover(text, load) };
      const source = readFileSync(file, 'utf8');
      if (hashText(source) === load.hash) return { code: this.#cover(source, load) };
      return load.compiler ? await this.#loadCompiled(source, load, load.compiler) : { needsText: true };
    } catch (error) {
      this.#warnOf(String(file), (error as Error).message);
      return {};
    }
  }

  nameMissed({ files, cause }: Omit<Missed, 'kind'>): void {
    for (const file of files) if (this.#coverer.wants(file) && existsSync(file)) this.#warnOf(file, cause);
  }

  finish(): void {
    this.#compilers.stop();
    leaveTrace(this.#settings.dataDir, this.#coverer.trace);
  }

  /**
   * Probes go into the source, where the items are those that Node and Bun see, and Deno compiles the
   * result. That is safe only if the same compiler turns the source into the text that the program got.
   */
  async #loadCompiled(source: string, load: Load, execPath: string): Promise<Loaded> {
    const compile = (text: string): Promise<string | undefined> =>
      this.#compilers.compile(execPath, load.file, text);
    const plain = await compile(source);
    if (plain === undefined || hashText(splitCompiled(plain)[0]) !== load.hash) return { needsText: true };
    const covered = this.#cover(source, load);
    if (covered === undefined) return {};
    const compiled = await compile(covered);
    // The compiler saw a copy, and stack traces must name the original.
    const sources = [pathToFileURL(load.file).href];
    return compiled === undefined ? { needsText: true } : { code: changeMap(compiled, { sources }) };
  }

  #cover(text: string, { file, sourceType }: Load): string | undefined {
    // Both runtimes follow source maps in stack traces, and the coverer asks its own process about that.
    const { sourceMapsEnabled } = process;
    process.setSourceMapsEnabled(true);
    const code = this.#coverer.cover(text, file, sourceType);
    process.setSourceMapsEnabled(sourceMapsEnabled);
    return code === text ? undefined : changeMap(code);
  }

  #warnOf(file: string, cause: string): void {
    const message = `${toProjectPath(this.#settings.root, file)} ran without coverage: ${cause}.`;
    this.#warn({ code: 'not-instrumented', message });
  }
}

/** The map at the end of a text loses its sources' text, which the program may not be allowed to read. */
function changeMap(text: string, changes: object = {}): string {
  const [code, base64Map] = splitCompiled(text);
  if (!/^eyJ[\w+/=]+\s*$/.test(base64Map)) return text;
  const map = JSON.parse(Buffer.from(base64Map, 'base64').toString());
  const changed = JSON.stringify({ ...map, sourcesContent: undefined, ...changes });
  return joinCompiled(code, Buffer.from(changed).toString('base64'));
}
