/** Catches each module on its way into Deno. TypeScript and JSX arrive compiled. */
import Module, { type LoadFnOutput, type LoadHookSync } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { SourceType } from '../../js/options.js';
import type { Thread } from '../served/thread.js';
import { wrap } from '../shared/wrap.js';
import { Deno } from './runtime.js';

const SCRIPT = /\.[cm]?[jt]sx?$/;
const COMPILED = /\.([cm]?ts|[jt]sx)$/;
const IMPORT = /(?:^|[;}])\s*(?:import|export)\s*(?:[\w$\s{},*]*from\s*)?["']([^"']+)["']/gm;

/** The answers that leave a module to Deno. With a text from a hook, it would not even `require` JSON. */
const IMPORT_AS_USUAL = { shortCircuit: true, source: null } as unknown as LoadFnOutput;
const REQUIRE_AS_USUAL = { ...IMPORT_AS_USUAL, format: 'builtin' };

/** Undefined if the text runs as it is. */
type Cover = (text: string, file: string, sourceType?: SourceType) => string | undefined;

/** `workerEntry` is the URL of the module that a worker was asked to run. */
export function hookLoading(thread: Thread, workerEntry?: string): void {
  const { coverImported, coverRequired } = createCoverers(thread);
  const followsPreloads = !workerEntry && thread.welcome.followsPreloads;

  const load: LoadHookSync = (url, context, next) => {
    if (!url.startsWith('file:')) return next(url, context);
    const file = fileURLToPath(url);
    const isRequired = context.conditions.includes('require');
    // Anything else that is required passes `_compile`, after the program's own compilers.
    const isModule = isRequired
      ? /\.m[jt]s$/.test(file)
      : SCRIPT.test(file) && !context.importAttributes?.type;
    const isCandidate = isModule && thread.mayWant(file);
    const loaded = isCandidate || followsPreloads ? next(url, context) : undefined;
    if (isCandidate && typeof loaded?.source === 'string') {
      let source = (isRequired ? coverRequired : coverImported)(loaded.source, file, 'module');
      if (url === workerEntry) source = asMainModule(source ?? loaded.source);
      if (source !== undefined) return { ...loaded, source, format: isRequired ? 'module' : loaded.format };
    }
    // A second call passes no hook, so this tells whether a preload's hook has changed the text.
    const isChanged = followsPreloads && loaded?.source !== next(url, context).source;
    if (isChanged || isCalledByHook(load)) return loaded ?? next(url, context);
    return isRequired ? REQUIRE_AS_USUAL : IMPORT_AS_USUAL;
  };
  Module.registerHooks({ load });
  hookCommonJs(coverRequired);
  if (workerEntry) loadAsMain(fileURLToPath(workerEntry));
}

function createCoverers(thread: Thread): Record<'coverImported' | 'coverRequired', Cover> {
  const execPath = Deno.execPath();
  const seen = new Set<string>();
  const coverImported: Cover = (text, file, sourceType) => {
    seen.add(file);
    return thread.cover({ file, text, sourceType, deno: { execPath, isCompiled: COMPILED.test(file) } });
  };
  const coverRequired: Cover = (text, file, sourceType) => {
    if (!thread.mayWant(file)) return undefined;
    const imports = sourceType === 'commonjs' ? [] : [...text.matchAll(IMPORT)].map(([, name]) => name);
    if (imports.length === 0) return coverImported(text, file, sourceType);
    const files = imports.filter((name) => name.startsWith('.')).map((name) => resolve(file, '..', name));
    const cause = 'Deno lets no hook change a required ES module that has imports, nor what it imports';
    thread.miss(
      [file, ...files].filter((missed) => !seen.has(missed)),
      cause,
    );
    return undefined;
  };
  return { coverImported, coverRequired };
}

function hookCommonJs(cover: Cover): void {
  wrap(
    Module.prototype,
    '_compile',
    (compile) =>
      function (text, file, format, ...rest) {
        const sourceType = format === 'module' || format === 'commonjs' ? format : undefined;
        const code = typeof text === 'string' && typeof file === 'string' && cover(text, file, sourceType);
        // Without the last argument, Deno reads an ES module from its file again.
        return code
          ? compile.call(this, code, file, format, true)
          : compile.call(this, text, file, format, ...rest);
      },
  );
}

/** A worker starts with mincov's module, which imports its own. */
function asMainModule(source: string): string {
  if (!source.includes('import.meta.main')) return source;
  return source.replace(/^(#!.*\n)?/, '$1import.meta.main=true;');
}

/** The same for CommonJS. */
function loadAsMain(entry: string): void {
  wrap(
    Module,
    '_load',
    (load) =>
      function (request, parent, isMain) {
        return load.call(this, request, parent, isMain || request === entry);
      },
  );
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
