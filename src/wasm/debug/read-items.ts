/** Finds a module's debug information, wherever it is kept. */
import { basename, dirname, resolve } from 'node:path';
import { isFile, readIfFile, Sources } from '../../compiled/sources.js';
import { readInputSourceMap } from '../../data/source-maps/input-source-map.js';
import type { Warn, Warning } from '../../errors.js';
import { readFunctionNames, type WasmModule } from '../binary/module.js';
import { moduleInput, Reader } from '../binary/reader.js';
import { findCustomSection, readSections, SectionId } from '../binary/sections.js';
import { DwarfReader } from '../dwarf/read-dwarf.js';
import { DwarfSections } from '../dwarf/sections.js';
import type { Budget } from '../flow/budget.js';
import { moduleFile, type WasmOptions } from '../options.js';
import { CodeItems } from './code-items.js';
import { readMappedItems } from './source-map.js';

export interface DebugInfo {
  /** Its ranges and described extents are sorted by their start. */
  items: CodeItems;
  /** Whether it describes code of the user's, and not just of system libraries. */
  hasLines: boolean;
  /** A source that may be the user's, but is not on this machine. */
  unfound?: string;
}

export function readDebugInfo(
  module: WasmModule,
  options: WasmOptions,
  budget: Budget,
  warn: Warn,
): DebugInfo {
  const code = module.sections.find(({ id }) => id === SectionId.Code);
  const sources = new Sources(options);
  let items = new CodeItems();
  if (!code) return { items, hasLines: false };
  const file = moduleFile(options);

  const dwarf = findDwarf(module, file, budget, warn);
  if (dwarf) new DwarfReader(dwarf, code, sources, items).read();

  // A map that comes with DWARF says less, but it often holds the sources that this machine lacks.
  const mapUrl = readLink(module, 'sourceMappingURL');
  if (mapUrl !== undefined && ![...items.bySource.keys()].some((source) => isFile(source.file))) {
    const map = findSourceMap(mapUrl, file);
    const mapped = map && readMappedItems(map, file, code, sources);
    if (mapped) items = mapped;
    else if (!dwarf) warn(missingLink(module, 'source map', mapUrl));
  }

  items.described.sort((one, other) => one.start - other.start);
  addUndeclaredFunctions(module, items);
  return { items, hasLines: items.ranges.length > 0 || sources.someFiltered, unfound: sources.firstUnfound };
}

function findDwarf(module: WasmModule, file: string, budget: Budget, warn: Warn): DwarfSections | undefined {
  const own = new DwarfSections(module.input.bytes, module.sections, module.path, budget);
  if (own.has('info')) return own;
  const url = readLink(module, 'external_debug_info');
  if (url === undefined) return undefined;
  const bytes = readIfFile(resolve(dirname(file), url)) ?? readIfFile(resolve(dirname(file), basename(url)));
  if (!bytes) return void warn(missingLink(module, 'debug file', url));
  budget.extend(bytes.length);
  return new DwarfSections(bytes, readSections(moduleInput(bytes, url), url), url, budget);
}

/** The link is often a URL on the server that will host the module; the map is then looked for beside it. */
function findSourceMap(url: string, file: string): ReturnType<typeof readInputSourceMap> {
  const links = [url, basename(url), `${basename(file)}.map`];
  const link = links.find((path) => path.startsWith('data:') || isFile(resolve(dirname(file), path)));
  return link === undefined ? undefined : readInputSourceMap(`//# sourceMappingURL=${link}`, file);
}

function readLink({ input, sections }: WasmModule, name: string): string | undefined {
  const section = findCustomSection(sections, name);
  return section && new Reader(input, section).name();
}

function missingLink({ path }: WasmModule, what: string, url: string): Warning {
  const name = JSON.stringify(url.slice(0, 200));
  const message = `${path} names the ${what} ${name}, which is missing, damaged or from another build. Put the right one beside the module.`;
  return { code: 'wasm-missing-debug-file', message };
}

/** Source maps and bare line tables declare no functions, so each is placed at the first line of its code. */
function addUndeclaredFunctions(module: WasmModule, items: CodeItems): void {
  const byStart = (): unknown => items.ranges.sort((one, other) => one.start - other.start);
  byStart();
  const ranges = [...items.ranges];
  const nameOf = ranges.length > 0 ? readFunctionNames(module) : undefined;
  let [at, describedAt] = [0, 0];
  for (const body of module.bodies) {
    while (ranges[at]?.start < body.header) at++;
    while (items.described[describedAt]?.start < body.header) describedAt++;
    // A function whose first line is not reported is a library's, with some of the user's code inlined.
    const first = ranges.at(at);
    if (!nameOf || !first || first.start >= body.end || first.start > items.described[describedAt]?.start)
      continue;
    if (items.declaredBodies.has(body.start) || items.declaredBodies.has(body.header)) continue;
    items.addRange(items.function(first.item.source, first.item.line, nameOf(body.index)), body, false);
  }
  byStart();
}
