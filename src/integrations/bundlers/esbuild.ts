/** `mincov/esbuild` */
import { readFile } from 'node:fs/promises';
import { dirname, extname } from 'node:path';
import type { Loader, Plugin, PluginBuild } from 'esbuild';
import { createEsbuildPlugin } from 'unplugin';
import { Build, SCRIPT_FILE } from './build.js';
import type { PluginOptions } from './options.js';
import { scriptPass } from './transform.js';

export type { PluginOptions };

const SCRIPT_LOADERS = ['js', 'jsx', 'ts', 'tsx', 'default'];
const LOADER_OF_TYPE: Record<string, Loader | undefined> = { text: 'text', bytes: 'binary' };

export default function mincov(options: PluginOptions = {}): Plugin {
  let build: Build | undefined;
  return createEsbuildPlugin<void, false>(() => ({
    ...scriptPass(() => build),
    esbuild: {
      onLoadFilter: SCRIPT_FILE,
      // Leaves the choice to the build's own `loader` option.
      loader: 'default',
      async setup(esbuild) {
        const {
          absWorkingDir: cwd = process.cwd(),
          bundle,
          format,
          outdir,
          outfile,
        } = esbuild.initialOptions;
        passAssetsThrough(esbuild);
        build = await Build.start(options, {
          cwd,
          served: [outdir ?? (outfile && dirname(outfile))],
          keepsScripts: !bundle && !format,
          followsMapComments: true,
        });
      },
    },
  }))();
}

/** A script that is imported as text or bytes is data, and must arrive unchanged. */
function passAssetsThrough(esbuild: PluginBuild): void {
  esbuild.onLoad({ filter: SCRIPT_FILE, namespace: 'file' }, async ({ path, with: attributes }) => {
    const loader = LOADER_OF_TYPE[attributes?.type] ?? esbuild.initialOptions.loader?.[extname(path)];
    if (!loader || SCRIPT_LOADERS.includes(loader)) return undefined;
    return { contents: await readFile(path), loader };
  });
}

// Lets a CommonJS config file write `const mincov = require('mincov/esbuild')`.
export { mincov as 'module.exports' };
