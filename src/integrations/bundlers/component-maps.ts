/** Components are reported through their compilers' source maps, which a Vite build makes only on demand. */
import type { Plugin, PluginOption } from 'vite';

const COMPILER = /^vite:vue$|^vite-plugin-svelte/;

/** Asks for those maps, and keeps them out of the output. `forWorkers` does the latter for a worker's bundle. */
export function componentMaps(): { plugin: Plugin; forWorkers(): Plugin } {
  let isOurWish = false;
  const forWorkers = (): Plugin => ({
    name: 'mincov:component-maps',
    outputOptions: (output) => (isOurWish ? { ...output, sourcemap: false } : undefined),
  });
  const plugin: Plugin = {
    ...forWorkers(),
    apply: 'build',
    config: {
      order: 'post',
      async handler({ build, plugins }) {
        const output = [build?.rollupOptions?.output, build?.rolldownOptions?.output].flat();
        const hasMaps = build?.sourcemap || output.some((options) => options?.sourcemap);
        isOurWish = !hasMaps && (await hasCompiler(plugins));
        return isOurWish ? { build: { sourcemap: 'hidden' } } : undefined;
      },
    },
  };
  return { plugin, forWorkers };
}

async function hasCompiler(option: PluginOption): Promise<boolean> {
  const value = await option;
  if (Array.isArray(value)) return (await Promise.all(value.map(hasCompiler))).includes(true);
  return Boolean(value && 'name' in value && COMPILER.test(value.name));
}
