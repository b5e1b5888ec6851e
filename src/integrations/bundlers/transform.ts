/** The part of the plugin that is the same for every bundler. */
import type { UnpluginBuildContext, UnpluginContext, UnpluginOptions } from 'unplugin';
import type { SourceMap } from '../../data/plan.js';
import { formatWarning } from '../../errors.js';
import { type Build, isScript } from './build.js';

export type Context = UnpluginBuildContext & UnpluginContext;

/** Unknown until the bundler has said where the project is. */
type CurrentBuild = () => Build | undefined;
type Accepts = (context: Context) => boolean;

/** Scripts get their probes before any compiler sees them, so locations need no source map. */
export function scriptPass(currentBuild: CurrentBuild, accepts?: Accepts): UnpluginOptions {
  return pass('pre', currentBuild, isScript, accepts);
}

/** Files that must reach their compiler as they were written get their probes after it. */
export function compiledPass(
  currentBuild: CurrentBuild,
  takes: (id: string) => boolean,
  accepts?: Accepts,
): UnpluginOptions {
  return pass('post', currentBuild, takes, accepts);
}

function pass(
  enforce: 'pre' | 'post',
  currentBuild: CurrentBuild,
  takes: (id: string) => boolean,
  accepts?: Accepts,
): UnpluginOptions {
  function handler(this: Context, code: string, id: string) {
    if (accepts && !accepts(this)) return undefined;
    return currentBuild()?.transform({ id, code, earlierMap: () => earlierMap(this) }, (warning) => {
      this.warn(formatWarning(warning).trimEnd());
    });
  }
  const isFirst = enforce === 'pre';
  return {
    name: isFirst ? 'mincov' : 'mincov:compiled',
    enforce,
    transformInclude: (id) => takes(id) && Boolean(currentBuild()?.covers(id)),
    // Rollup knows `order` and not `enforce`. In Vite, `order: 'post'` would come after its own last steps.
    transform: { order: isFirst ? 'pre' : undefined, handler },
  } as UnpluginOptions;
}

function earlierMap(context: Context & { getCombinedSourcemap?(): SourceMap }): SourceMap | undefined {
  if (context.getCombinedSourcemap) return context.getCombinedSourcemap();
  const native = context.getNativeBuildContext?.();
  const given = native?.framework === 'webpack' ? native.inputSourceMap : undefined;
  const map: SourceMap | undefined = typeof given === 'string' ? JSON.parse(given) : given;
  // Some loaders name a source by its whole request: `loader!loader!file`.
  return map && { ...map, sources: map.sources.map((source) => source && source.replace(/.*!/s, '')) };
}
