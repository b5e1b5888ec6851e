/** One bundler run: which modules count, how each is instrumented, and where its plan goes. */
import { dirname, isAbsolute, resolve } from 'node:path';
import { createLoadFilter, type FileFilter } from '../../config/file-filter.js';
import type { Settings } from '../../config/settings.js';
import { hashSource } from '../../data/hash.js';
import { readInputSourceMap, rebaseSourceMap } from '../../data/source-maps/input-source-map.js';
import { isInside, toProjectPath } from '../../data/paths.js';
import type { Plan, SourceMap } from '../../data/plan.js';
import { encodeSnapshot } from '../../data/snapshot.js';
import { saveHits, savePlan } from '../../data/store.js';
import { readTextIfPresent } from '../../data/text.js';
import { MincovError, type Warn } from '../../errors.js';
import { instrument } from '../../js/instrument.js';
import { type InstrumentOptions, isInstrumented } from '../../js/options.js';
import { offerGlobalCoverage } from '../../report/istanbul/global-coverage.js';
import { probeOptions } from '../runner-options.js';
import { prepareBuild, settingsOfBuild } from './build-settings.js';
import type { PluginOptions } from './options.js';
import { fileOf } from '../module-id.js';

export interface Module {
  /** An absolute path, perhaps with a query. */
  id: string;
  code: string;
  /** Maps `code` back through the plugins that ran before. */
  earlierMap(): SourceMap | undefined;
}

export interface Host {
  /** Where the search for the project starts. */
  cwd: string;
  /** The folders that will be published, where the bundler knows them already. */
  served?: (string | undefined)[];
  /** Whether a file may reach a page as it is, as a classic script whose variables are global. */
  keepsScripts?: boolean;
  /** Whether the bundler follows the source map that a file names, and so expects ours to include it. */
  followsMapComments?: boolean;
  /** Whether the compilers of components are asked for source maps. */
  mapsComponents?: boolean;
}

export const SCRIPT_FILE = /\.[cm]?[jt]sx?$/;

/** False for a component of Vue or Svelte, which only its compiler can read. */
export const isScript = (id: string) => SCRIPT_FILE.test(fileOf(id));

export class Build {
  readonly settings: Settings;
  readonly #host: Host;
  readonly #filter: FileFilter;
  readonly #onRegister: InstrumentOptions['onRegister'];

  static async start(options: PluginOptions, host: Host): Promise<Build> {
    const { own, settings } = await settingsOfBuild(options, host.cwd);
    for (const folder of host.served ?? []) refuseServed(settings, host, folder);
    return new Build(await prepareBuild(settings), own, host);
  }

  /** The patterns of `own` are relative to the build's own root. */
  private constructor(settings: Settings, own: Settings, host: Host) {
    this.settings = settings;
    this.#host = host;
    this.#filter = createLoadFilter(own);
    this.#onRegister = offerGlobalCoverage(settings.root, own);
  }

  covers(id: string): boolean {
    return isAbsolute(id) && !/[?&]type=style\b/.test(id) && this.#filter(resolve(fileOf(id)));
  }

  checkNotServed(folder: string | undefined): void {
    refuseServed(this.settings, this.#host, folder);
  }

  /** Returns nothing for a module that must stay as it is. */
  transform(module: Module, warn: Warn): { code: string; map: SourceMap } | undefined {
    const file = resolve(fileOf(module.id));
    const onDisk = readTextIfPresent(file);
    if (onDisk === undefined || isInstrumented(module.code)) return undefined;
    const sourceHash = hashSource(onDisk);
    const isOriginal = hashSource(module.code) === sourceHash;
    const origin = isOriginal ? this.#asWritten(module, file, warn) : asCompiled(module, file, sourceHash);
    if (!origin) {
      // A query asks for something made from the file, such as its URL or its text.
      const isDerived = module.id.includes('?');
      // A component's first module may only import its other parts, and then has nothing to map.
      const isFacade = !isScript(file) && this.#host.mapsComponents;
      if (!isDerived && !isFacade) warn(changedEarlier(file));
      return undefined;
    }
    try {
      return this.#instrument(module, file, origin, isOriginal);
    } catch (error) {
      if (!(error instanceof MincovError) || !['parse-error', 'too-large', 'too-deep'].includes(error.code))
        throw error;
      warn({ code: error.code, message: `${error.message} The file is bundled without coverage.` });
      return undefined;
    }
  }

  #asWritten({ code }: Module, file: string, warn: Warn): Origin {
    return { inputSourceMap: this.settings.sourceMap ? readInputSourceMap(code, file, warn) : undefined };
  }

  #instrument({ id, code }: Module, file: string, origin: Origin, isOriginal: boolean) {
    const path = toProjectPath(this.settings.root, file);
    const sourceType = this.#host.keepsScripts ? undefined : /\.c[jt]s$/.test(file) ? 'commonjs' : 'module';
    const made = instrument(code, {
      path,
      sourceType,
      ...probeOptions(this.settings),
      ...origin,
      compact: this.settings.compact,
      onRegister: this.#onRegister,
    });
    if (made.plan.files.length === 0) return undefined;
    this.#save(made.plan, path + id.slice(fileOf(id).length));
    // Where a subset leaves nothing to probe, the module is the plain one.
    if (made.plan.subset && made.plan.probes === 0) return undefined;
    const compose = Boolean(isOriginal && origin.inputSourceMap && this.#host.followsMapComments);
    const map = made.sourceMap({ compose });
    return { code: made.code, map: compose ? map : { ...map, sources: [file], sourcesContent: [code] } };
  }

  /** Hits with no probe fired put the module in reports even if it is shaken out, or its chunk never loads. */
  #save(plan: Plan, moduleName: string): void {
    const none = encodeSnapshot([[plan.id, new Uint8Array(Math.ceil(plan.probes / 8))]]);
    savePlan(this.settings.dataDir, plan);
    saveHits(this.settings.dataDir, `built-${hashSource(moduleName)}`, none);
  }
}

/** Plans name every function, and may hold source text. */
function refuseServed({ root, dataDir }: Settings, { cwd }: Host, folder: string | undefined): void {
  const holds = (path: string): boolean => Boolean(folder) && isInside(resolve(cwd, folder!), path);
  // A bundle written to the project's root says nothing about what is served.
  if (!holds(dataDir) || holds(root)) return;
  throw new MincovError(
    'data-served',
    `The data folder ${dataDir} is inside ${folder}, so its plans would be published. Choose another with tempDir.`,
  );
}

type Origin = Pick<InstrumentOptions, 'inputSourceMap' | 'sourceHash' | 'language'>;

/** For want of a map, bundlers make one up that leads to the compiled code itself. That one is no use. */
function asCompiled({ earlierMap }: Module, file: string, sourceHash: string): Origin | undefined {
  const map = earlierMap();
  if (!map?.mappings) return undefined;
  const inputSourceMap = rebaseSourceMap(map, dirname(file), dirname(file));
  const leadsAstray = inputSourceMap.sources.some((source, index) => {
    const content = inputSourceMap.sourcesContent?.[index];
    const isThisFile = source === null || fileOf(resolve(dirname(file), source)) === file;
    return isThisFile && content != null && hashSource(content) !== sourceHash;
  });
  return leadsAstray
    ? undefined
    : { inputSourceMap, sourceHash, language: isScript(file) ? undefined : 'js' };
}

function changedEarlier(file: string) {
  return {
    code: 'no-source-map',
    message: `${file} is bundled without coverage: another plugin changed it and left no source map. Turn on source maps, in the bundler and in that plugin.`,
  };
}
