/** `mincov/esbuild` */
import { readFile } from 'node:fs/promises';
import { dirname, extname } from 'node:path';
import type { Plugin, PluginBuild } from 'esbuild';
import { createEsbuildPlugin } from 'unplugin';
import { Build } from './build.js';
import type { PluginOptions } from './options.js';
import { scriptPass } from './transform.js';

export type { PluginOptions };

const SCRIPT_FILE = /\.[cm]?[jt]sx?$/;
const SCRIPT_LOADERS = ['js', 'jsx', 'ts', 'tsx', 'default'];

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
    const loader =
      attributes?.type === 'text'
        ? 'text'
        : attributes?.type === 'bytes'
          ? 'binary'
          : esbuild.initialOptions.loader?.[extname(path)];
    return loader && !SCRIPT_LOADERS.includes(loader)
      ? { contents: await readFile(path), loader }
      : undefined;
  });
}

// Lets a CommonJS config file write `const mincov = require('mincov/esbuild')`.
export { mincov as 'module.exports' };
