/** `mincov --wasm`: every way to compile a module gets it with probes, and every instance is collected from. */
import fs from 'node:fs';
import vm from 'node:vm';
import type { Settings } from '../../config/settings.js';
import type { Warn } from '../../errors.js';
import { isAddedExport } from '../../wasm/export-names.js';
import { Coverer } from '../../wasm/host/coverer.js';
import { Instances } from '../../wasm/host/instances.js';
import { ModuleFiles } from '../../wasm/host/module-files.js';
import { findCaller } from '../../wasm/host/stack.js';
import { StartWatch } from '../../wasm/host/start-watch.js';
import { toBytes } from '../../wasm/options.js';
import { withRealBuiltins } from '../shared/real-builtins.js';
import { watchWasiExit } from './wasi-exit.js';
import { before, type Method, wrap } from '../shared/wrap.js';

/** The `WebAssembly` object of one realm. */
type Api = typeof WebAssembly;
type Instantiated = WebAssembly.Instance | WebAssembly.WebAssemblyInstantiatedSource;

interface Hooks {
  /** Gives the argument to compile in place of this one, which may be the same. */
  cover(source: unknown, caller?: string): unknown;
  instances: Instances;
  starts: StartWatch;
}

const { exports: realExportsOf } = WebAssembly.Module;

export function installWasmHooks(settings: Settings, warn: Warn): void {
  const files = new ModuleFiles(settings.root);
  const instances = new Instances();
  const coverer = new Coverer(settings, files, instances, warn);
  const cover: Hooks['cover'] = (source, caller) =>
    withRealBuiltins(() => {
      const bytes = toBytes(source);
      return (bytes && coverer.cover(bytes, caller)) ?? source;
    });
  const hooks = { cover, instances, starts: new StartWatch(warn) };

  before(process, 'exit', () => hooks.starts.exiting());

  const note = (path: unknown): void => files.note(path);
  for (const name of ['readFileSync', 'readFile', 'createReadStream']) before(fs, name, note);
  before(fs.promises, 'readFile', note);

  const hooked = new WeakSet<Api>();
  const hookOnce = (api: Api | undefined): void => {
    if (typeof api?.Instance !== 'function' || hooked.has(api)) return;
    hooked.add(api);
    hookApi(api, hooks);
  };
  hookOnce(WebAssembly);
  // Jest runs each test file in a context, which has a `WebAssembly` of its own.
  around(vm, 'createContext', (original, args) => {
    const context = original(...args);
    hookOnce(vm.runInContext('this.WebAssembly', context));
    return context;
  });
}

function hookApi(api: Api, { cover, instances, starts }: Hooks): void {
  const withProbes = (args: unknown[]): unknown[] => (args.length > 0 ? args.with(0, cover(args[0])) : args);
  const saveHits = (): void => {
    starts.exiting();
    (globalThis as { __mincov__?: { save?(): void } }).__mincov__?.save?.();
  };
  const withExitWatch = (args: unknown[]): unknown[] =>
    args.length > 1 ? args.with(1, watchWasiExit(args[1], saveHits)) : args;
  const track = (result: Instantiated): Instantiated => {
    instances.track('instance' in result ? result.instance : result);
    return result;
  };
  const instantiate = (original: Method, given: unknown[], args: unknown[]): unknown => {
    const isCovered = args[0] !== given[0] || hasProbes(args[0]);
    return starts.awaiting<Instantiated>(isCovered, original(...withExitWatch(args))).then(track);
  };

  hookConstructor(api, 'Module', (construct, args) => construct(withProbes(args)));
  hookConstructor(api, 'Instance', (construct, args) =>
    track(starts.during(hasProbes(args[0]), () => construct(withExitWatch(args)))),
  );
  around(api, 'compile', (original, args) => original(...withProbes(args)));
  around(api, 'instantiate', (original, args) => instantiate(original, args, withProbes(args)));
  around(api, 'compileStreaming', (original, given) => stream(cover, given, (_, args) => original(...args)));
  around(api, 'instantiateStreaming', (original, given) =>
    stream(cover, given, instantiate.bind(null, original)),
  );
  before(api, 'promising', () => (instances.maySuspend = true));
  hideAddedExports(api);
}

function around(owner: object, name: string, hook: (original: Method, args: unknown[]) => unknown): void {
  wrap(owner, name, (original) => {
    return (...args) => hook(original, args);
  });
}

function hookConstructor(
  api: Api,
  name: 'Module' | 'Instance',
  hook: (construct: Method, args: unknown[]) => object,
): void {
  const proxy: object = new Proxy(api[name], {
    construct: (target, args, newTarget) =>
      hook((actual) => Reflect.construct(target, actual, newTarget === proxy ? target : newTarget), args),
  });
  Reflect.set(api[name].prototype, 'constructor', proxy);
  Reflect.set(api, name, proxy);
}

/** The engine still gets a response, so it checks the status and the type, and leaves a refused one unread. */
async function stream(
  cover: Hooks['cover'],
  [source, ...rest]: unknown[],
  call: (given: unknown[], args: unknown[]) => unknown,
): Promise<unknown> {
  const caller = findCaller();
  const response = await source;
  const given = [response, ...rest];
  if (!(response instanceof Response) || !response.ok || response.bodyUsed || response.body?.locked) {
    return call(given, given);
  }
  const bytes = await response.clone().arrayBuffer();
  const covered = cover(bytes, caller) as BodyInit;
  if (covered === bytes) return call(given, given);
  const replacement = Object.defineProperty(new Response(covered, response), 'url', { value: response.url });
  try {
    return await call(given, [replacement, ...rest]);
  } finally {
    if (replacement.bodyUsed) await response.arrayBuffer();
  }
}

/** Glue code walks the exports: a dynamic linker, for one, puts each function into the program's table. */
function hideAddedExports({ Module, Instance }: Api): void {
  around(Module, 'exports', (original, args) =>
    original(...args).filter(({ name }: { name: string }) => !isAddedExport(name)),
  );
  const visible = new WeakMap<object, object>();
  const real = Object.getOwnPropertyDescriptor(Instance.prototype, 'exports')!;
  Object.defineProperty(Instance.prototype, 'exports', {
    get(): object {
      const exports = real.get!.call(this);
      if (!visible.has(exports)) visible.set(exports, withoutAddedExports(exports));
      return visible.get(exports)!;
    },
  });
}

function withoutAddedExports(exports: object): object {
  if (!Object.keys(exports).some(isAddedExport)) return exports;
  const own = Object.entries(exports).filter(([name]) => !isAddedExport(name));
  return Object.freeze(Object.assign(Object.create(null), Object.fromEntries(own)));
}

function hasProbes(module: unknown): boolean {
  const isModule = Object.prototype.toString.call(module) === '[object WebAssembly.Module]';
  return isModule && realExportsOf(module as WebAssembly.Module).some(({ name }) => isAddedExport(name));
}
