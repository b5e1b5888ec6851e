/** The part of Bun's API that mincov uses. */
export interface Resolving {
  importer: string;
  kind: string;
}

export interface Contents {
  contents: string;
  loader?: string;
}

interface PluginBuilder {
  onResolve(options: { filter: RegExp }, callback: (args: Resolving) => void): void;
  onLoad(options: { filter: RegExp }, callback: (args: { path: string }) => Contents | undefined): void;
}

interface Runtime {
  main: string;
  spawn: Function;
  spawnSync: Function;
  plugin(plugin: { name: string; setup(builder: PluginBuilder): void }): void;
  resolveSync(specifier: string, folder: string): string;
  $: { ShellPromise?: { prototype: object } };
}

export const Bun: Runtime = Reflect.get(globalThis, 'Bun');

/** Bun's own modules, which neither TypeScript nor the bundler can find. */
export const requireBuiltin: (name: string) => unknown = process.getBuiltinModule.bind(process);
