/** Instruments the files that Bun and Deno load, as Node's preload would, and with the same cache. */
import { existsSync, readFileSync } from 'node:fs';
import type { Settings } from '../../config/settings.js';
import { hashText, splitCompiled } from '../../covered/served/protocol.js';
import type { Load, Loaded, Missed } from '../../covered/served/protocol.js';
import { type Job, recallJob, runJob } from '../../covered/shared/cache.js';
import { type Coverer, createCoverer } from '../../covered/shared/cover-file.js';
import { leaveTrace } from '../../covered/shared/traces.js';
import { toProjectPath } from '../../data/paths.js';
import type { Warn } from '../../errors.js';
import { compileOnce } from './compiled-cache.js';
import { DenoCompilers } from './deno-compilers.js';
import { attachMap, chainMaps, detachMap, type Mapped } from './stack-maps.js';

export class Modules {
  readonly #settings: Settings;
  readonly #warn: Warn;
  readonly #coverer: Coverer;
  readonly #compilers: DenoCompilers;
  /** Of the file being covered. Deno follows a map in stack traces, and Bun does not. */
  #withMap = false;

  constructor(settings: Settings, folder: string, warn: Warn) {
    this.#settings = settings;
    this.#warn = warn;
    // The cache is asked here, where it is known whether the code needs a map.
    const run = (given: Job): string => {
      const job = { ...given, cache: settings.cache, withMap: this.#withMap };
      return recallJob(job) ?? runJob(job);
    };
    this.#coverer = createCoverer({ ...settings, cache: false }, run, warn);
    this.#compilers = new DenoCompilers(folder);
  }

  /** Never rejects, since a thread is waiting. */
  async load(load: Load): Promise<Loaded> {
    const { file, text } = load;
    try {
      // Deno names the examples in a file's comments as if they were files.
      if (!this.#coverer.wants(file) || !existsSync(file)) return {};
      if (text !== undefined) return this.#loadAsItIs(text, load);
      const source = readFileSync(file, 'utf8');
      if (load.deno?.isCompiled) return await this.#loadCompiled(source, load, load.deno.execPath);
      return hashText(source) === load.hash ? this.#loadAsItIs(source, load) : { needsText: true };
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

  /** Probes go into the source, where the items are those that Node and Bun see, and Deno compiles the result. */
  async #loadCompiled(source: string, load: Load, execPath: string): Promise<Loaded> {
    const { file, hash } = load;
    const covered = this.#cover(source, load);
    if (!covered) return {};
    const code = await compileOnce(this.#settings, file, [covered, hash, execPath], async () => {
      const [plain, compiled] = await Promise.all(
        [source, covered.code].map((text) => this.#compilers.compile(execPath, file, text)),
      );
      // The compiler has the program's options only if it turns the source into the text that the program got.
      if (!plain || !compiled || hashText(splitCompiled(plain)[0]) !== hash) return undefined;
      return attachMap(chainMaps(detachMap(compiled), covered), file);
    });
    return code === undefined ? { needsText: true } : { code };
  }

  #loadAsItIs(text: string, load: Load): Loaded {
    const covered = this.#cover(text, load);
    return { code: covered && attachMap(covered, load.file) };
  }

  #cover(text: string, { file, sourceType, deno }: Load): Mapped | undefined {
    this.#withMap = deno !== undefined;
    const code = this.#coverer.cover(text, file, sourceType);
    return code === text ? undefined : detachMap(code);
  }

  #warnOf(file: string, cause: string): void {
    const message = `${toProjectPath(this.#settings.root, file)} ran without coverage: ${cause}.`;
    this.#warn({ code: 'not-instrumented', message });
  }
}
