/** Gathers the hits of all the pages, frames and workers that one of Playwright's processes drives. */
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { BrowserContext, ConsoleMessage, Frame, Page, Request, Worker } from '@playwright/test';
import type { Settings } from '../../config/settings.js';
import { HITS_FORMAT } from '../../data/formats.js';
import { HitsUnion } from '../../data/hits.js';
import { saveHits } from '../../data/store.js';
import type { Warn } from '../../errors.js';
import { MESSAGE_PREFIX, TAKE_HITS } from './agent.js';

/** Only a realm that is busy, or behind a dialog, takes this long to answer. */
const PATIENCE_MS = 5000;

export class Collector {
  readonly #name = `playwright-${randomUUID()}`;
  readonly #union = new HitsUnion();
  readonly #watched = new WeakSet<BrowserContext>();
  /** By frame, the request that it is leaving for. */
  readonly #leaving = new WeakMap<Frame | Worker, Request>();
  readonly #dataDir: string;
  readonly #agent: string;
  readonly #warn: Warn;
  #saved = '{}';

  constructor({ dataDir }: Settings, agent: string, warn: Warn) {
    this.#dataDir = dataDir;
    this.#agent = agent;
    this.#warn = warn;
  }

  /** Returns false if the context is watched already. */
  async watch(context: BrowserContext): Promise<boolean> {
    if (this.#watched.has(context)) return false;
    this.#watched.add(context);
    const coverWorker = (worker: Worker): unknown => worker.evaluate(this.#agent).catch(() => {});
    const watchPage = (page: Page): void => {
      hideMessages(page);
      this.#followNavigation(page);
      beforeClose(page, () => this.#drain(realmsOf(page)));
      // For a worker whose script we could not reach, such as a blob.
      page.on('worker', (worker) => (hideMessages(worker), coverWorker(worker)));
    };
    hideMessages(context, (json) => this.add(json));
    // Playwright passes on console messages only while something listens.
    context.on('console', () => {});
    context.on('page', watchPage).on('serviceworker', coverWorker).pages().forEach(watchPage);
    beforeClose(context, () => this.drain(context));
    await context.addInitScript(this.#agent);
    return true;
  }

  drain(context: BrowserContext): Promise<void> {
    return this.#drain([...context.pages().flatMap(realmsOf), ...context.serviceWorkers()]);
  }

  /** Takes what an agent sent. */
  add(json: string): void {
    try {
      this.#union.add({ format: HITS_FORMAT, version: 1, hits: JSON.parse(json) }, 'A page');
      const snapshot = this.#union.toSnapshot();
      const hits = JSON.stringify(snapshot.hits);
      if (hits !== this.#saved) saveHits(this.#dataDir, this.#name, snapshot);
      this.#saved = hits;
    } catch (error) {
      this.#warn({
        code: 'hits-lost',
        message: `The hits of a page were not saved. ${(error as Error).message}`,
      });
    }
  }

  /** A document that waits for the next one has sent its hits, and answers nothing. */
  #followNavigation(page: Page): void {
    const end = (request: Request): unknown =>
      request.isNavigationRequest() &&
      this.#leaving.get(request.frame()) === request &&
      this.#leaving.delete(request.frame());
    page.on(
      'request',
      (request) => request.isNavigationRequest() && this.#leaving.set(request.frame(), request),
    );
    page.on('requestfailed', end).on('requestfinished', end);
    page.on('framenavigated', (frame) => this.#leaving.delete(frame));
  }

  async #drain(realms: (Frame | Worker)[]): Promise<void> {
    const answered = new AbortController();
    const late = sleep(PATIENCE_MS, null, { signal: answered.signal }).catch(() => null);
    const drainOne = async (realm: Frame | Worker): Promise<void> => {
      // A realm that has gone meanwhile has sent its hits.
      const asked = (realm as Frame).evaluate<string | undefined>(TAKE_HITS).catch(() => undefined);
      const json = await Promise.race([asked, late]);
      if (json) this.add(json);
      if (json !== null) return;
      const message = `${realm.url().slice(0, 200)} did not answer as it was closed, so its last hits may be missing. End its loop or dialog first.`;
      this.#warn({ code: 'hits-lost', message });
    };
    await Promise.all(realms.filter((realm) => !this.#leaving.has(realm)).map(drainOne));
    answered.abort();
  }
}

/** A frame with no URL, such as a lazy one, has run nothing and would never answer. */
function realmsOf(page: Page): (Frame | Worker)[] {
  return [...page.frames().filter((frame) => frame.url() !== ''), ...page.workers()];
}

function beforeClose(target: Page | BrowserContext, act: () => Promise<void>): void {
  const close = target.close.bind(target);
  target.close = (options?: object) => act().then(() => close(options));
}

/** Tests may assert that a page logs nothing. */
function hideMessages(target: Page | Worker | BrowserContext, take?: (json: string) => void): void {
  const isOurs = (message: ConsoleMessage): boolean => message.text().startsWith(MESSAGE_PREFIX);
  const emitter = target as unknown as NodeJS.EventEmitter;
  const emit = emitter.emit.bind(emitter);
  emitter.emit = (event, ...args) => {
    if (event !== 'console' || !isOurs(args[0])) return emit(event, ...args);
    take?.(args[0].text().slice(MESSAGE_PREFIX.length));
    return true;
  };
  if (!('consoleMessages' in target)) return;
  const list = target.consoleMessages.bind(target);
  target.consoleMessages = async (...args) => (await list(...args)).filter((message) => !isOurs(message));
}
