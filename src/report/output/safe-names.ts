/** Istanbul's reporters write names as they are, and some names would break their formats. */
import type { CoverageMap, FileCoverage, FileCoverageData } from 'istanbul-lib-coverage';
import type { Context } from 'istanbul-lib-report';
import { istanbul } from '../istanbul/lazy-file.js';
import { escapeMarkup } from './html-pages.js';
import { printable } from './plain-text.js';

/** For formats that are read line by line. */
export function withPrintablePaths(map: CoverageMap): CoverageMap {
  return overrideFiles(map, ({ path }) => ({ path: printable(path) }));
}

/** lcov knows a function by its name alone, so two methods called `render` would be one. */
export function withLcovNames(map: CoverageMap): CoverageMap {
  return overrideFiles(map, ({ path, fnMap }) => ({ path: printable(path), fnMap: renameTwins(fnMap) }));
}

function overrideFiles(
  map: CoverageMap,
  override: (file: FileCoverage) => Partial<FileCoverageData>,
): CoverageMap {
  const result = istanbul.createCoverageMap();
  for (const path of map.files()) {
    const file = map.fileCoverageFor(path);
    const overridden: FileCoverage = Object.setPrototypeOf(override(file), file);
    result.data[overridden.path] = overridden;
  }
  return result;
}

function renameTwins(functions: FileCoverageData['fnMap']): FileCoverageData['fnMap'] {
  const taken = new Set<string>();
  const renamed = Object.entries(functions).map(([id, mapping]) => {
    // Readers end a name at a comma.
    let name = printable(mapping.name).replaceAll(',', ';') || '(anonymous)';
    const { line, column } = mapping.decl.start;
    for (const part of [line, column, id]) if (taken.has(name)) name += `:${part}`;
    taken.add(name);
    return [id, { ...mapping, name }];
  });
  return Object.fromEntries(renamed);
}

/** The library's published types misspell this method. */
type XmlContext = Context & { getXMLWriter: Context['getXmlWriter'] };

/** The attributes that each XML reporter does not escape. */
const RAW_ATTRIBUTES: Record<string, string[]> = { clover: ['name', 'path'], cobertura: ['filename'] };

export function escapeXml(context: Context, reporter: string): void {
  if (!Object.hasOwn(RAW_ATTRIBUTES, reporter)) return;
  const escapeAll = (attributes?: Record<string, unknown>): Record<string, string> =>
    Object.fromEntries(
      Object.entries(attributes ?? {}).map(([key, value]) => [
        key,
        escapeControls(RAW_ATTRIBUTES[reporter].includes(key) ? escapeMarkup(`${value}`) : `${value}`),
      ]),
    );
  const createXmlWriter = (context as XmlContext).getXMLWriter.bind(context);
  (context as XmlContext).getXMLWriter = (output) => {
    const xml = createXmlWriter(output);
    const [openTag, inlineTag] = [xml.openTag.bind(xml), xml.inlineTag.bind(xml)];
    xml.openTag = (tag, attributes) => openTag(tag, escapeAll(attributes));
    xml.inlineTag = (tag, attributes, content) =>
      inlineTag(tag, escapeAll(attributes), content && escapeControls(escapeMarkup(content)));
    return xml;
  };
}

/** XML can hold these three control characters and no others. */
function escapeControls(text: string): string {
  return printable(text.replace(/[\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`));
}
