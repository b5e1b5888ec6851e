/** `mincov/playwright`: all of `@playwright/test`, with a `test` that saves the coverage of every page. */
import { test as base, type Browser } from '@playwright/test';
import { type BrowserCoverage, coverBrowser } from './cover-browser.js';

export * from '@playwright/test';

const coverages = new WeakMap<Browser, BrowserCoverage>();

export const test: typeof base = base.extend({
  browser: [
    async ({ browser }, use) => {
      const coverage = await coverBrowser(browser);
      coverages.set(browser, coverage);
      await use(browser);
      await Promise.all(browser.contexts().map(coverage.drain));
    },
    { scope: 'worker', box: true },
  ],
  // In Playwright's UI, tests share a context that is neither made by `newContext` nor closed.
  context: [
    async ({ context, browser }, use) => {
      await coverages.get(browser)?.watch(context);
      await use(context);
      await coverages.get(browser)?.drain(context);
    },
    { scope: 'test', box: true },
  ],
});

export default test;
