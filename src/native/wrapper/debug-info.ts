/** Probes need lines and real paths. Afterwards the debug information becomes what the user asked for. */
import { isAbsolute, join } from 'node:path';
import { irString, parseIrString } from '../runtime/ir-text.js';
import type { Command } from './processes.js';

/** The options that make the paths in debug information differ from those on disk. */
export const PATH_OPTION = /^-f(debug-prefix-map|debug-compilation-dir)=/;

const FILE = /!DIFile\(filename: "([^"]*)", directory: "([^"]*)"/g;

/** The object then gets no debug sections. */
export function dropDebugInfo(ir: string): string {
  return ir.replace(/(^!\d+ = distinct !DICompileUnit\(.*emissionKind: )\w+/gm, '$1NoDebug');
}

export function applyPathOptions(ir: string, job: Command): string {
  const valuesOf = (option: string): string[] =>
    job.filter((word) => word.startsWith(option)).map((word) => word.slice(option.length));
  const maps = valuesOf('-fdebug-prefix-map=').map((map) => /^([^=]*)=?(.*)$/s.exec(map)!);
  const folder = valuesOf('-fdebug-compilation-dir=').at(-1);
  const realFolder = /^!(\d+) = distinct !DICompileUnit\(.*? file: (!\d+)/m.exec(ir)?.[2];
  const cwd = parseIrString(new RegExp(`^${realFolder} = ${FILE.source}`, 'm').exec(ir)?.[2] ?? '');
  if (maps.length === 0 && (folder ?? cwd) === cwd) return ir;

  const remap = (path: string): string => {
    const map = maps.findLast(([, from]) => path.startsWith(from));
    return map ? map[2] + path.slice(map[1].length) : path;
  };
  return ir.replace(FILE, (_, ...parts: string[]) => {
    const [name, directory] = parts.slice(0, 2).map(parseIrString);
    const path = directory === cwd || isAbsolute(name) ? name : join(directory, name);
    return `!DIFile(filename: ${irString(remap(path))}, directory: ${irString(remap(folder ?? cwd))}`;
  });
}
