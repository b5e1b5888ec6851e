/** Gives probes to the project's scripts on their way into a page, if they were served without any. */
import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { BrowserContext, Response } from '@playwright/test';
import type { Settings } from '../../config/settings.js';
import { hashSource } from '../../data/hash.js';
import { toProjectPath } from '../../data/paths.js';
import { decodePercents } from '../../data/source-maps/source-names.js';
import { hasPlan, saveStoredPlan } from '../../data/store.js';
import { listSome } from '../../data/text.js';
import type { Warn } from '../../errors.js';
import { loadInstrumenter } from '../../js/load.js';
import { type InstrumentOptions, isInstrumented } from '../../js/options.js';
import { scriptOptions } from '../../js/settings.js';
import { probeOptions, uncoveredWarning } from '../runner-options.js';
import { ServedFiles } from './served-files.js';

/** A document that is streamed may not end before its scripts have run. */
const DOCUMENT_PATIENCE_MS = 1000;
const RECENT_DOCUMENTS = 8;

export class PlainScripts {
  readonly #settings: Settings;
  readonly #files: ServedFiles;
  readonly #warn: Warn;
  /** By URL and text. */
  readonly #made = new Map<string, string | undefined>();
  readonly #documents: (() => Promise<string>)[] = [];

  constructor(settings: Settings, warn: Warn) {
    this.#settings = settings;
    this.#files = new ServedFiles(settings);
    this.#warn = warn;
  }

  /** Documents may hold the hashes of their scripts. */
  watch(context: BrowserContext): void {
    context.on('response', (response) => {
      if (response.request().resourceType() !== 'document') return;
      if (this.#documents.push(lazyText(response)) > RECENT_DOCUMENTS) this.#documents.shift();
    });
  }

  /** Whether the script's text is worth fetching. */
  mayCover(url: string): boolean {
    return this.#files.named(pathOf(url)).length > 0;
  }

  /** Undefined for a script that stays as it is. */
  async cover(url: string, body: Buffer): Promise<string | undefined> {
    const text = body.toString();
    if (!isUtf8(body) || isInstrumented(text)) return undefined;
    const key = `${pathOf(url)} ${hashSource(text)}`;
    if (!this.#made.has(key)) this.#made.set(key, this.#instrument(pathOf(url), text));
    const code = this.#made.get(key);
    if (code === undefined || !(await this.#isPinned(body))) return code;
    const message = `${pathOf(url)} ran without coverage: its page checks its integrity. Drop that attribute in tests, or build with a plugin.`;
    return void this.#warn({ code: 'not-instrumented', message });
  }

  #instrument(urlPath: string, text: string): string | undefined {
    try {
      const options = this.#describe(urlPath, text);
      const made = options && loadInstrumenter().instrumentForStorage(text, options);
      if (!made?.plan.files.length) return undefined;
      if (!hasPlan(this.#settings.dataDir, made.plan.id)) saveStoredPlan(this.#settings.dataDir, made.plan);
      return made.code;
    } catch (error) {
      return void this.#warn(uncoveredWarning(error));
    }
  }

  #describe(urlPath: string, text: string): InstrumentOptions | undefined {
    const found = this.#files.find(urlPath, text);
    if (found.length !== 1)
      return void this.#explain(
        urlPath,
        found.map(({ file }) => file),
      );
    const [{ file, ...origin }] = found;
    if (!origin.inputSourceMap) return scriptOptions(text, file, this.#settings, this.#warn);
    const path = toProjectPath(this.#settings.root, file);
    return { path, language: 'js', ...origin, ...probeOptions(this.#settings) };
  }

  #explain(urlPath: string, files: string[]): void {
    const toPath = (file: string): string => toProjectPath(this.#settings.root, file);
    if (files.length > 1) {
      const message = `${urlPath} ran without coverage: it could be any of ${listSome(files.map(toPath).sort())}. Leave out the copies with --exclude.`;
      this.#warn({ code: 'not-instrumented', message });
    } else if (
      /\.[cm]?[jt]sx?$/.test(urlPath) &&
      this.#files.named(urlPath).some((file) => `/${toPath(file)}` === urlPath)
    ) {
      const message = `${urlPath} ran without coverage: its server changed it and gave no inline source map. Turn those on, or build with a plugin.`;
      this.#warn({ code: 'no-source-map', message });
    }
  }

  /** The browser would refuse a script that no longer has the hash that its document gives. */
  async #isPinned(body: Buffer): Promise<boolean> {
    const digests = ['sha256', 'sha384', 'sha512'].map((name) =>
      createHash(name).update(body).digest('base64'),
    );
    const documents = await Promise.all(this.#documents.map((read) => read()));
    return documents.some((html) => digests.some((digest) => html.includes(digest)));
  }
}

function pathOf(url: string): string {
  return decodePercents(new URL(url).pathname);
}

function lazyText(response: Response): () => Promise<string> {
  let text: Promise<string> | undefined;
  const read = (): Promise<string> =>
    Promise.race([response.text().catch(() => ''), sleep(DOCUMENT_PATIENCE_MS, '', { ref: false })]);
  return () => (text ??= read());
}
