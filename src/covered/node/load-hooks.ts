/** Catches each module on its way into Node, after the program's own compilers where there are any. */
import Module, { type LoadFnOutput, type LoadHook, type RegisterHooksOptions } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { SourceType } from '../../js/options.js';
import type { Coverer } from '../shared/cover-file.js';
import { hookReads, noteLoad } from './read-hooks.js';
import { before, type Method, wrap } from '../shared/wrap.js';

const REWIRE = /[\\/]node_modules[\\/]rewire[\\/]lib[\\/]index\.js$/;
const LOAD_KEY = 'mincov.load';
const LOADER_URL = `data:text/javascript,export const load = process[Symbol.for('${LOAD_KEY}')]`;
/** `mock.module` registers a hook of Node's own. It looks at who calls it, so it cannot be wrapped. */
const LOADER_FLAGS = /(^|\s)--((experimental[-_])?loader[=\s]|experimental[-_]test[-_]module[-_]mocks)/;

export function hookLoading(coverer: Coverer): void {
  hookCommonJs(coverer);
  const hasSyncHooks = hasHarmlessSyncHooks();
  hookReads(coverer, hasSyncHooks ? undefined : () => true);
  if (hasSyncHooks) Module.registerHooks(loadHook(coverer));
  else followCustomLoaders();
  followSyncHooks(coverer);
}

/**
 * `registerHooks` came in 22.15, but at first any load hook took `require.cache` away from imported
 * CommonJS, and broke programs that also use `register`. All of Node 22 still has the second fault.
 */
function hasHarmlessSyncHooks(): boolean {
  const [major, minor] = process.versions.node.split('.').map(Number);
  return major > 25 || (major === 25 && minor >= 3) || (major === 24 && minor >= 15);
}

/** Node starts this thread only for asynchronous load hooks, which may be files of the project themselves. */
export function hookLoaderThread(coverer: Coverer): void {
  hookCommonJs(coverer);
  hookReads(coverer, ({ hasTsx, isOwnImport }) => hasTsx || isOwnImport);
  const load: LoadHook = async (url, context, next) => coverLoaded(coverer, url, await next(url, context));
  Reflect.set(process, Symbol.for(LOAD_KEY), load);
}

function hookCommonJs({ wants, cover }: Coverer): void {
  const covering = (compile: Method): Method =>
    function (text: unknown, file: unknown, format?: string, ...rest) {
      if (typeof text !== 'string' || typeof file !== 'string') return compile.call(this, text, file);
      noteLoad(file);
      if (REWIRE.test(file)) precedeTransforms(covering);
      if (!wants(file, text)) return compile.call(this, text, file, format, ...rest);
      const facts = { mayBeStandIn: isMadeByHand(this, file), isFinal: !format?.includes('typescript') };
      return compile.call(this, cover(text, file, typeOf(format), facts), file, format, ...rest);
    };
  wrap(Module.prototype, '_compile', covering);
}

/** A tool that evaluates a snippet, as babel-plugin-preval does, names it after the file that it came from. */
function isMadeByHand(module: Module, file: string): boolean {
  return Reflect.get(Module, '_cache')[file] !== module && !Object.hasOwn(module, '_compile');
}

/** rewire edits a module's text and gives no source map, so that text must be instrumented beforehand. */
function precedeTransforms(covering: (compile: Method) => Method): void {
  before(Reflect.get(Module, '_extensions'), '.js', (module: Module, file: string) => {
    if (Object.hasOwn(module, '_compile') && /\.c?js$/.test(file)) wrap(module, '_compile', covering);
  });
}

function loadHook(coverer: Coverer): RegisterHooksOptions {
  return {
    load(url, context, next) {
      const loaded = next(url, context);
      // `require` hands this text to compilers such as ts-node, and then to `_compile`.
      const isRequired = [...(context.conditions ?? [])].includes('require');
      return isRequired ? loaded : coverLoaded(coverer, url, loaded);
    },
  };
}

/** A later hook may read the file by itself and never call ours, so another of ours goes around it. */
function followSyncHooks(coverer: Coverer): void {
  wrap(Module, 'registerHooks', (register) => (hooks?: RegisterHooksOptions) => {
    const load = hooks?.load;
    if (typeof load !== 'function') return register(hooks);
    const around = loadHook(coverer).load!;
    return register({
      resolve: hooks!.resolve,
      load: (url, context, next) => around(url, context, () => load(url, context, next)),
    } satisfies RegisterHooksOptions);
  });
}

/** Without synchronous hooks, ours must follow each of the program's onto the loader thread. */
function followCustomLoaders(): void {
  const { register } = Module;
  wrap(Module, 'register', () => (...args) => {
    Reflect.apply(register, Module, args);
    register(LOADER_URL);
  });
  const flags = `${process.env.NODE_OPTIONS} ${process.execArgv.join(' ')}`;
  if (LOADER_FLAGS.test(flags)) register(LOADER_URL);
}

function coverLoaded({ wants, cover }: Coverer, url: string, loaded: LoadFnOutput): LoadFnOutput {
  const { format, source } = loaded;
  noteLoad(url);
  const sourceType = typeOf(format);
  if (source == null || !url.startsWith('file:') || (format && !sourceType && format !== 'typescript'))
    return loaded;
  const file = fileURLToPath(url);
  if (!wants(file, typeof source === 'string' ? source : undefined)) return loaded;
  const text = typeof source === 'string' ? source : new TextDecoder().decode(source as Uint8Array);
  // Libraries that mock ES modules serve each mock under the file's URL, with a query.
  return { ...loaded, source: cover(text, file, sourceType, { mayBeStandIn: url.includes('?') }) };
}

function typeOf(format: string | null | undefined): SourceType | undefined {
  return (['module', 'commonjs'] as const).find((type) => format?.startsWith(type));
}
