/** `mincov/rollup` */
import { dirname } from 'node:path';
import type { Plugin } from 'rollup';
import { createRollupPlugin } from 'unplugin';
import { Build } from './build.js';
import type { PluginOptions } from './options.js';
import { scriptPass } from './transform.js';

export type { PluginOptions };

export default function mincov(options: PluginOptions = {}): Plugin {
  let build: Build | undefined;
  return createRollupPlugin<void, false>(() => ({
    ...scriptPass(() => build),
    async buildStart() {
      build = await Build.start(options, { cwd: process.cwd() });
    },
    rollup: {
      renderStart: ({ dir, file }) => build?.checkNotServed(dir ?? (file && dirname(file))),
    },
  }))() as Plugin;
}

// Lets a CommonJS config file write `const mincov = require('mincov/rollup')`.
export { mincov as 'module.exports' };
