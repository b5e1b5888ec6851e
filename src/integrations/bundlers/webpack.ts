/** `mincov/webpack` */
import { createWebpackPlugin } from 'unplugin';
import type { WebpackPluginInstance } from 'webpack';
import { Build } from './build.js';
import type { PluginOptions } from './options.js';
import { type Context, scriptPass } from './transform.js';

export type { PluginOptions };

export default function mincov(options: PluginOptions = {}): WebpackPluginInstance {
  return createWebpackPlugin<void, false>(() => {
    let build: Build | undefined;
    return {
      ...scriptPass(() => build, prepareModule),
      webpack(compiler) {
        compiler.hooks.beforeCompile.tapPromise('mincov', async () => {
          build ??= await Build.start(options, {
            cwd: compiler.context,
            served: [compiler.options.output.path],
          });
        });
      },
    };
  })();
}

/** Returns false for a script that is bundled as an asset: that is data, and must arrive unchanged. */
function prepareModule(context: Context): boolean {
  const native = context.getNativeBuildContext?.();
  if (native?.framework !== 'webpack' || !native.loaderContext) return true;
  // A cache on disk would outlive the data folder and the options, and yield probes that have no plan.
  const { cache } = native.compiler.options;
  if (typeof cache === 'object' && cache.type === 'filesystem') native.loaderContext.cacheable(false);
  return !native.loaderContext._module?.type.startsWith('asset');
}

// Lets a CommonJS config file write `const mincov = require('mincov/webpack')`.
export { mincov as 'module.exports' };
