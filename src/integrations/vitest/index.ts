/** `mincov/vitest`. Every worker loads this file, and only Vitest's main process loads the provider. */
import type { CoverageProviderModule } from 'vitest/node';
import type { RunnerOptions } from '../runner-options.js';
import { takeHits } from './worker-hits.js';

declare module 'vitest/node' {
  interface CoverageOptions {
    mincov?: RunnerOptions;
  }
}

const providerModule: CoverageProviderModule = {
  takeCoverage: takeHits,
  async getProvider() {
    // A path in a variable keeps Vite from bundling the provider for browser mode.
    const path = './provider.js';
    const { MincovProvider } = await import(/* @vite-ignore */ path);
    return new MincovProvider();
  },
};

export default providerModule;
