/** The part of the plugin that is the same for every bundler. */
import type { UnpluginBuildContext, UnpluginContext, UnpluginOptions } from 'unplugin';
import type { SourceMap } from '../../data/plan.js';
import { type Build, isScript } from './build.js';

export type Context = UnpluginBuildContext & UnpluginContext;

/** Scripts get their probes before any compiler sees them, so locations need no source map. */
export function scriptPass(currentBuild: () => Build | undefined, accepts = (_context: Context) => true) {
  return {
    name: 'mincov',
    enforce: 'pre',
    transformInclude: (id) => isScript(id) && Boolean(currentBuild()?.covers(id)),
    transform: {
      order: 'pre',
      handler(code, id) {
        return accepts(this) ? transform(this, currentBuild(), code, id) : undefined;
      },
    },
  } as UnpluginOptions;
}

/** Components get theirs once they are JavaScript. */
export function componentPass(currentBuild: () => Build | undefined) {
  return {
    name: 'mincov:components',
    enforce: 'post',
    transformInclude: (id) => !isScript(id) && Boolean(currentBuild()?.covers(id)),
    transform: {
      order: undefined,
      handler(code, id) {
        return transform(this, currentBuild(), code, id);
      },
    },
  } as UnpluginOptions;
}

function transform(context: Context, build: Build | undefined, code: string, id: string) {
  return build?.transform({ id, code, earlierMap: () => earlierMap(context) }, (warning) => {
    context.warn(`mincov: ${warning.message} [${warning.code}]`);
  });
}

function earlierMap(context: Context & { getCombinedSourcemap?(): SourceMap }): SourceMap | undefined {
  if (context.getCombinedSourcemap) return context.getCombinedSourcemap();
  const native = context.getNativeBuildContext?.();
  const map = native?.framework === 'webpack' ? native.inputSourceMap : undefined;
  return typeof map === 'string' ? JSON.parse(map) : map;
}
