/** `mincov/webpack` */
import { createWebpackPlugin } from 'unplugin';
import type { WebpackPluginInstance } from 'webpack';
import { Build, isScript } from './build.js';
import type { PluginOptions } from './options.js';
import { compiledPass, type Context, scriptPass } from './transform.js';

export type { PluginOptions };

export default function mincov(options: PluginOptions = {}): WebpackPluginInstance {
  return createWebpackPlugin<void, true>((_, meta) => {
    let build: Build | undefined;
    const compiler = meta.framework === 'webpack' ? meta.webpack.compiler : undefined;
    compiler?.hooks.beforeCompile.tapPromise('mincov', async () => {
      build ??= await Build.start(options, { cwd: compiler.context, served: [compiler.options.output.path] });
    });
    return [
      scriptPass(
        () => build,
        (context) => prepareModule(context) === 'before',
      ),
      compiledPass(
        () => build,
        isScript,
        (context) => prepareModule(context) === 'after',
      ),
    ];
  })();
}

/** Returns when the module gets its probes: before or after the other loaders, or never. */
function prepareModule(context: Context): 'before' | 'after' | 'never' {
  const native = context.getNativeBuildContext?.();
  if (native?.framework !== 'webpack' || !native.loaderContext) return 'never';
  const { compiler, loaderContext } = native;
  // A script that is bundled as an asset is data, and must arrive unchanged.
  if (loaderContext._module?.type.startsWith('asset')) return 'never';
  // A cache on disk would outlive the data folder and the options, and yield probes that have no plan.
  const { cache } = compiler.options;
  if (typeof cache === 'object' && cache.type === 'filesystem') loaderContext.cacheable(false);
  return loaderContext.loaders.some(checksTypes) ? 'after' : 'before';
}

/** Probes are not well-typed, and the build should still find the faults of the source. */
function checksTypes({ path, options }: { path: string; options?: unknown }): boolean {
  const { transpileOnly } = (options ?? {}) as { transpileOnly?: boolean };
  return /[\\/]ts-loader[\\/]/.test(path) && !transpileOnly;
}

// Lets a CommonJS config file write `const mincov = require('mincov/webpack')`.
export { mincov as 'module.exports' };
