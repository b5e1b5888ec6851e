/**
 * Compiles TypeScript and JSX with the user's Deno, which takes only JavaScript from a load hook. One
 * helper (covered/deno/helpers/compile.ts) runs for each set of compiler options.
 */
import { mkdtempSync, writeFileSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { readConfigFile } from '../../config/config-file.js';
import { isFile } from '../../config/find-config.js';
import type { Compilation } from '../../covered/deno/helpers/compile.js';
import { type Helper, isDeno, startHelper } from './processes.js';

/** The content of a `deno.json`, and the path of a `tsconfig.json`. */
interface Config {
  compilerOptions?: object;
  tsconfig?: string;
}

interface Compiler {
  helper: Helper;
  outputs: AsyncIterator<string>;
}

export class DenoCompilers {
  readonly #folder: string;
  readonly #configs = new Map<string, Promise<Config>>();
  readonly #compilers = new Map<string, Compiler>();
  #isStopped = false;

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** Undefined if that fails. */
  async compile(execPath: string, file: string, text: string): Promise<string | undefined> {
    const config = await this.#configOf(dirname(file));
    if (this.#isStopped || !isDeno(execPath)) return undefined;
    const key = JSON.stringify([execPath, config]);
    const compiler = this.#compilers.get(key) ?? this.#start(execPath, config);
    this.#compilers.set(key, compiler);
    compiler.helper.stdin.write(
      `${JSON.stringify({ text, extension: extname(file) } satisfies Compilation)}\n`,
    );
    const { value = 'null' } = await compiler.outputs.next();
    return JSON.parse(value) ?? undefined;
  }

  stop(): void {
    this.#isStopped = true;
    for (const { helper } of this.#compilers.values()) helper.kill('SIGKILL');
  }

  /** In a folder of its own, it leaves the project's lock file and packages alone. */
  #start(execPath: string, { compilerOptions, tsconfig }: Config): Compiler {
    const folder = mkdtempSync(join(this.#folder, 'compiler-'));
    writeFileSync(join(folder, 'deno.json'), JSON.stringify({ compilerOptions }));
    if (tsconfig)
      writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ extends: tsconfig, include: ['*'] }));
    const helper = startHelper(execPath, 'compile', {
      folders: [folder],
      flags: ['--config=deno.json'],
      env: { DENO_EMIT_CACHE_MODE: 'disable' },
    });
    return { helper, outputs: createInterface(helper.stdout)[Symbol.asyncIterator]() };
  }

  #configOf(folder: string): Promise<Config> {
    const config = this.#configs.get(folder) ?? this.#readConfig(folder);
    this.#configs.set(folder, config);
    return config;
  }

  /** A member of a workspace adds to the options of its root. */
  async #readConfig(folder: string): Promise<Config> {
    const outer = dirname(folder) === folder ? {} : await this.#configOf(dirname(folder));
    const find = (...names: string[]): string | undefined =>
      names.map((name) => join(folder, name)).find(isFile);
    const file = find('deno.json', 'deno.jsonc');
    const own =
      file && ((await readConfigFile(file).catch(() => undefined)) as Config | undefined)?.compilerOptions;
    return {
      compilerOptions: own ? { ...outer.compilerOptions, ...own } : outer.compilerOptions,
      tsconfig: find('tsconfig.json') ?? outer.tsconfig,
    };
  }
}
