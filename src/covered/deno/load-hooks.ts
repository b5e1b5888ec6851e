/** Catches each module on its way into Deno. TypeScript and JSX arrive compiled. */
import Module, { type LoadFnOutput, type LoadHookSync } from 'node:module';
import { normalize } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { SourceType } from '../../js/options.js';
import type { Thread } from '../served/thread.js';
import { wrap } from '../shared/wrap.js';
import { Deno } from './runtime.js';

const SCRIPT = /\.[cm]?[jt]sx?$/;
const COMPILED = /\.([cm]?ts|[jt]sx)$/;
const RELATIVE_IMPORT = /^\s*(?:import|export)\s(?:[^"';]*\sfrom)?\s*["'](\.\.?\/[^"']+)["']/gm;

/** The answers that leave a module to Deno, which then loads it as if there were no hook. */
const IMPORT_AS_USUAL = { shortCircuit: true, source: null } as unknown as LoadFnOutput;
const REQUIRE_AS_USUAL = { ...IMPORT_AS_USUAL, format: 'builtin' };

/** `workerEntry` is the URL of the module that a worker was asked to run. */
export function hookLoading(thread: Thread, workerEntry?: string): void {
  const compiler = Deno.execPath();
  const seen = new Set<string>();
  const cover = (text: string, file: string, sourceType?: SourceType): string | undefined => {
    seen.add(file);
    if (!thread.mayWant(file)) return undefined;
    return thread.cover({ file, text, sourceType, compiler: COMPILED.test(file) ? compiler : undefined });
  };

  const load: LoadHookSync = (url, context, next) => {
    const isRequired = context.conditions.includes('require');
    const file = url.startsWith('file:') ? fileURLToPath(url) : '';
    const isScript = !isRequired && SCRIPT.test(file) && !context.importAttributes?.type;
    const loaded = isScript && thread.mayWant(file) ? next(url, context) : undefined;
    if (typeof loaded?.source === 'string') {
      let source = cover(loaded.source, file, 'module');
      if (url === workerEntry) source = asMainModule(source ?? loaded.source);
      if (source !== undefined) return { ...loaded, source };
    }
    if (isCalledByHook(load)) return loaded ?? next(url, context);
    return isRequired ? REQUIRE_AS_USUAL : IMPORT_AS_USUAL;
  };
  Module.registerHooks({ load });

  wrap(
    Module.prototype,
    '_compile',
    (compile) =>
      function (text, file, format, ...rest) {
        const sourceType = format === 'module' || format === 'commonjs' ? format : undefined;
        const code = typeof text === 'string' && typeof file === 'string' && cover(text, file, sourceType);
        if (!code) return compile.call(this, text, file, format, ...rest);
        const unseen = relativeImports(text, file).filter((imported) => !seen.has(imported));
        thread.miss(unseen, 'Deno shows no hook what an ES module imports when that module is required');
        // Without the last argument, Deno reads an ES module from its file again.
        return compile.call(this, code, file, format, true);
      },
  );
}

/** A worker starts with mincov's module, which imports this one. */
function asMainModule(source: string): string {
  if (!source.includes('import.meta.main')) return source;
  return source.replace(/^(#!.*\n)?/, '$1import.meta.main=true;');
}

function relativeImports(text: string, file: string): string[] {
  return [...text.matchAll(RELATIVE_IMPORT)].map(([, specifier]) => `${file}/../${specifier}`).map(normalize);
}

/** A load hook of the program needs a module's text from ours, where Deno itself does not. */
function isCalledByHook(hook: Function): boolean {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const trace = { stack: '' };
  try {
    Reflect.set(Error, 'prepareStackTrace', (_: Error, sites: unknown[]) => sites.join('\n'));
    Reflect.set(Error, 'stackTraceLimit', 2);
    Error.captureStackTrace(trace, hook);
    return trace.stack.includes('wrappedNext');
  } finally {
    Reflect.set(Error, 'prepareStackTrace', prepareStackTrace);
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  }
}
