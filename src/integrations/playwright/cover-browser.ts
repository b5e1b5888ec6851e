/** Puts every context of a browser under coverage. */
import type { Browser, BrowserContext } from '@playwright/test';
import { loadSettings } from '../../config/load-settings.js';
import { saveWarning } from '../../data/store.js';
import { formatWarning, type Warn } from '../../errors.js';
import { commandSettings } from '../command-data.js';
import { agentScript } from './agent.js';
import { Collector } from './collector.js';
import { interceptInChromium, interceptWithRoutes } from './interception.js';
import { PlainScripts } from './plain-scripts.js';

export interface BrowserCoverage {
  /** For a context that `newContext` did not make. */
  watch(context: BrowserContext): Promise<void>;
  /** Takes the hits of what is still open. */
  drain(context: BrowserContext): Promise<void>;
}

/** Outside the `mincov` command, pages get no probes, and only the hits of those that have some are saved. */
export async function coverBrowser(browser: Browser): Promise<BrowserCoverage> {
  const isInRun = Boolean(process.env.MINCOV_SETTINGS);
  const settings = isInRun ? commandSettings() : await loadSettings();
  const warn: Warn = (warning) =>
    isInRun ? saveWarning(settings.dataDir, warning) : process.stderr.write(formatWarning(warning));
  const isChromium = browser.browserType().name() === 'chromium';
  const agent = agentScript({ hasBeacon: isChromium });
  const collector = new Collector(settings, agent, warn);
  const scripts = isInRun ? new PlainScripts(settings, warn) : undefined;
  if (isChromium)
    await interceptInChromium(browser, { agent, scripts, onHits: (json) => collector.add(json) });

  const watch = async (context: BrowserContext): Promise<void> => {
    if (!(await collector.watch(context)) || !scripts) return;
    scripts.watch(context);
    if (!isChromium) await interceptWithRoutes(context, scripts);
  };
  const newContext = browser.newContext.bind(browser);
  browser.newContext = async (options) => {
    const context = await newContext(options);
    await watch(context);
    return context;
  };
  return { watch, drain: (context) => collector.drain(context) };
}
