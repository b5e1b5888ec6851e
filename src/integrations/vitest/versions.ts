/** What differs between Vitest 3, 4 and 5. */
import type { TestProject, Vitest } from 'vitest/node';
import { MincovError } from '../../errors.js';
import type { IgnoreNext } from '../../js/options.js';

export function majorOf({ version }: Vitest): number {
  return Number.parseInt(version);
}

export function checkSupport(vitest: Vitest): void {
  const refuse = (reason: string) => new MincovError('bad-option', `mincov/vitest ${reason}.`);
  if (!(majorOf(vitest) >= 3)) throw refuse(`needs Vitest 3 or later, and this is ${vitest.version}`);
  if (vitest.projects.some(({ config }) => config.experimental?.viteModuleRunner === false)) {
    throw refuse('cannot see files while experimental.viteModuleRunner is off. Use `npx mincov vitest run`');
  }
}

/** What `v8 ignore next` leaves out under Vitest's own V8 provider. */
export function ignoreNextIn(vitest: Vitest): IgnoreNext {
  const readsNodes =
    majorOf(vitest) >= 4 || Reflect.get(vitest.config.coverage, 'experimentalAstAwareRemapping');
  return readsNodes ? 'node' : 'line';
}

interface VitestCache {
  defineCacheKeyGenerator(generate: (module: { id: string }) => false | undefined): void;
}

/** A module from Vitest 4's cache would come without its plan. Vitest 5 can store the two together. */
export function bypassModuleCache(vitest: Vitest, isCovered: (id: string) => boolean): void {
  if (majorOf(vitest) !== 4) return;
  const cache = (vitest as { _fsCache?: VitestCache })._fsCache;
  cache?.defineCacheKeyGenerator(({ id }) => (isCovered(id) ? false : undefined));
}

interface ViteNode {
  transformRequest(url: string, file: undefined, mode: 'web' | 'ssr'): Promise<unknown>;
}

/** Compiles a module as the project's tests would get it. */
export function compileIn(project: TestProject, url: string): Promise<unknown> {
  const { environment, browser } = project.config;
  const isWeb = browser.enabled || environment === 'jsdom' || environment === 'happy-dom';
  const viteNode: ViteNode | undefined = Reflect.get(project, 'vitenode');
  if (viteNode) return viteNode.transformRequest(url, undefined, isWeb ? 'web' : 'ssr');
  const { environments } = project.browser?.vite ?? project.vite;
  return environments[isWeb ? 'client' : 'ssr'].transformRequest(url);
}
