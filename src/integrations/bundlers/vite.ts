/** `mincov/vite`, for the dev server and for builds. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { unescape } from 'node:querystring';
import { createVitePlugin } from 'unplugin';
import type { Plugin, ViteDevServer } from 'vite';
import { Build, isScript } from './build.js';
import { componentMaps } from './component-maps.js';
import type { PluginOptions } from './options.js';
import { compiledPass, scriptPass } from './transform.js';

export type { PluginOptions };

export default function mincov(options: PluginOptions = {}): Plugin[] {
  let build: Build | undefined;
  const passes = () =>
    createVitePlugin<void, true>(() => [
      scriptPass(() => build),
      compiledPass(
        () => build,
        (id) => !isScript(id),
      ),
    ])() as Plugin[];
  const maps = componentMaps();
  const setup: Plugin = {
    name: 'mincov:setup',
    // A build bundles each worker apart, with plugins of its own.
    config: (_config, { command }) =>
      command === 'build' ? { worker: { plugins: () => [...passes(), maps.forWorkers()] } } : undefined,
    async configResolved(config) {
      // Vitest reads the same config file, and has `mincov/vitest`.
      if (config.plugins.some(({ name }) => name === 'vitest' || name.startsWith('vitest:'))) return;
      build = await Build.start(options, {
        cwd: config.root,
        served: [config.publicDir, config.build.outDir],
        keepsScripts: config.command === 'serve',
        mapsComponents: config.command === 'serve' || Boolean(config.build.sourcemap),
      });
    },
    configureServer(server) {
      if (build) hideFromServer(server, build.settings.dataDir);
    },
  };
  return [setup, maps.plugin, ...passes()];
}

/** The dev server watches and serves the whole project, which is where the data folder usually is. */
function hideFromServer(server: ViteDevServer, dataDir: string): void {
  server.watcher.unwatch(dataDir);
  server.middlewares.use((request, response, next) => {
    const name = /[0-9a-f]{20}\.json\b/.exec(unescape(request.url ?? ''))?.[0];
    const holds = (folder: string): boolean => existsSync(join(dataDir, folder, name!));
    if (name && ['plans', 'subsets', 'origins'].some(holds)) response.writeHead(404).end();
    else next();
  });
}

// Lets a CommonJS config file write `const mincov = require('mincov/vite')`.
export { mincov as 'module.exports' };
