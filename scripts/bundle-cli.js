/** Bundles the `mincov` command, which otherwise loads some fifty modules before the user's command starts. */
import { chmodSync, readFileSync, rmSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { build } from 'esbuild';
import { BUNDLE } from './bundle-options.js';

const FOLDER = 'dist/bin';

/** A module finds its neighbours by its own place, so `import.meta` must still name that. */
const keepPlaces = {
  name: 'keep-places',
  setup({ onLoad }) {
    onLoad({ filter: /\.js$/ }, ({ path }) => {
      const place = (target) =>
        `require('node:path').join(__dirname, ${JSON.stringify(relative(FOLDER, target))})`;
      const places = {
        url: `require('node:url').pathToFileURL(${place(path)}).href`,
        filename: place(path),
        dirname: place(dirname(path)),
      };
      const text = readFileSync(path, 'utf8');
      return {
        contents: text.replace(/\bimport\.meta\.(url|filename|dirname)\b/g, (_, name) => places[name]),
      };
    });
  },
};

rmSync(FOLDER, { recursive: true, force: true });
await build({
  entryPoints: { mincov: 'dist/cli/main.js' },
  outdir: FOLDER,
  ...BUNDLE,
  outExtension: { '.js': '.cjs' },
  plugins: [keepPlaces],
});
chmodSync(`${FOLDER}/mincov.cjs`, 0o755);
