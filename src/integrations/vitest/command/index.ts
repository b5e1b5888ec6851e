/** The counterpart of `mincov/vitest` that the `mincov` command gives to Vitest. */
import type { CoverageProviderModule } from 'vitest/node';
import { takeHits } from '../worker-hits.js';

const providerModule: CoverageProviderModule = {
  takeCoverage: takeHits,
  async getProvider() {
    const path = './provider.js';
    const { CommandProvider } = await import(/* @vite-ignore */ path);
    return new CommandProvider();
  },
};

export default providerModule;
