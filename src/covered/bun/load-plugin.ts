/** Catches each file on its way into Bun, before Bun compiles it. */
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type { Thread } from '../served/thread.js';
import { Bun, type Contents, type Resolving } from './runtime.js';

const { readFileSync } = fs;
const { dirname, isAbsolute } = path;
const { cache } = createRequire(import.meta.filename);

/** With the query `?raw`, Bun imports the text. */
const SCRIPT = /\.[cm]?(?<language>[jt]sx?)(?<query>\?(?!raw$).*)?$/;
/** A plugin is not told that a file is imported as data, so that has to be read from its importer. */
const IMPORT_AS_DATA =
  /["']([^"'\n]+\.[cm]?[jt]sx?)["']\s*(?:,\s*\{\s*)?(?:with|assert)\s*:?\s*\{\s*type\s*:\s*["'](?:text|file|bytes)/g;
/** Each place in the queue slows every later load a little. */
const MOST_PLACES = 50;

export interface Loading {
  /** Whether the main module, or the first test file, is yet to load. */
  isPreloading(): boolean;
  /** Tells mincov of the files that have run without passing this plugin. */
  nameMissedFiles(): void;
}

export function hookLoading(thread: Thread): Loading {
  const seen = new Set<string>();
  /** With the number of times that each has been loaded since. */
  const importedAsData = new Map<string, number>();
  const pluginMakers = new Set<string>();

  const load = (name: string): Contents | undefined => {
    if (!thread.mayWant(name)) return undefined;
    seen.add(name);
    const { language, query = '' } = SCRIPT.exec(name)!.groups!;
    const file = name.slice(0, name.length - query.length);
    const loads = importedAsData.get(file);
    if (loads !== undefined) importedAsData.set(file, loads + 1);
    if (loads === 1)
      thread.miss([file], 'it is also imported as text, and Bun tells no plugin which is which');
    const text = loads === undefined ? readIfPresent(file) : undefined;
    if (text === undefined) return undefined;
    for (const data of findDataImports(text, file)) importedAsData.set(data, importedAsData.get(data) ?? 0);
    if (/\bplugin\b/.test(text)) pluginMakers.add(file);
    const contents = thread.cover({ file, text });
    if (contents === undefined) return undefined;
    // Bun chooses the loader, as the user may have set it, unless a query hides the extension.
    return query ? { contents, loader: language } : { contents };
  };
  const missUnseen = (cause: string, isMissed: (file: string) => boolean = () => true): void => {
    const unseen = Object.keys(cache).filter(
      (file) => isAbsolute(file) && SCRIPT.test(file) && !seen.has(file),
    );
    for (const file of unseen) seen.add(file);
    thread.miss(unseen.filter(isMissed), cause);
  };

  seen.add(import.meta.filename);
  const hadPreloads = Object.keys(cache).some((file) => !seen.has(file));
  missUnseen("a preload in bunfig.toml imported it before mincov's preload ran");
  const offered = queueLast(
    load,
    ({ importer, kind }) =>
      !isAbsolute(importer) || (kind !== 'import-statement' && pluginMakers.has(importer)),
  );
  const { main } = Bun;
  // A module that is only mocked is in the cache too, but is offered to no plugin.
  const hasRun = (file: string): boolean => hadPreloads || offered.has(file);
  return {
    isPreloading: () => !offered.has(main),
    nameMissedFiles: () => missUnseen('a Bun plugin of the program loaded it', hasRun),
  };
}

/**
 * The first plugin that takes a file has it, so ours must stand behind those of the program, which cannot
 * be seen. It queues again whenever one may have been added. Returns the files that the queue was offered.
 */
function queueLast(
  load: (name: string) => Contents | undefined,
  mayFollowNewPlugin: (resolving: Resolving) => boolean,
): Set<string> {
  const offered = new Set<string>();
  let places = 0;
  const queue = (): void => {
    const place = ++places;
    Bun.plugin({
      name: 'mincov',
      setup: (builder) =>
        builder.onLoad({ filter: SCRIPT }, ({ path: file }) => {
          if (place === 1) offered.add(file);
          return place === places ? load(file) : undefined;
        }),
    });
  };
  queue();
  Bun.plugin({
    name: 'mincov',
    setup: (builder) =>
      builder.onResolve({ filter: /./ }, (resolving) => {
        if (places < MOST_PLACES && mayFollowNewPlugin(resolving)) queue();
      }),
  });
  return offered;
}

function findDataImports(text: string, file: string): string[] {
  if (!/\btype\s*:\s*["'](text|file|bytes)/.test(text)) return [];
  return [...text.matchAll(IMPORT_AS_DATA)].flatMap(([, specifier]) => {
    try {
      return Bun.resolveSync(specifier, dirname(file));
    } catch {
      return [];
    }
  });
}

function readIfPresent(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return undefined;
  }
}
