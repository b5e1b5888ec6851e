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

/** The same for a module that has only line tables. Removing them outright makes the optimiser a tenth faster. */
export function stripLineTables(ir: string): string {
  const dropped = new Set<string>();
  const keptOf = (nodes: string): string =>
    nodes
      .split(', ')
      .filter((node) => !dropped.has(node))
      .join(', ');
  return ir
    .replace(/,? !dbg !\d+(?![^"\n]*")|(?<=\ndeclare) !dbg !\d+|\n!llvm\.dbg\.cu = .*/g, '')
    .replace(/\n(!\d+) = (?:distinct )?!DI.*/g, (_, node: string) => (dropped.add(node), ''))
    .replace(
      /(\n!\d+ = (?:distinct )?!\{)([!\d, ]+)\}/g,
      (_, opening: string, nodes: string) => `${opening}${keptOf(nodes)}}`,
    );
}

export function applyPathOptions(ir: string, job: Command): string {
  const valuesOf = (option: string): string[] =>
    job.filter((word) => word.startsWith(option)).map((word) => word.slice(option.length));
  const maps = valuesOf('-fdebug-prefix-map=').map((map) => /^([^=]*)=?(.*)$/s.exec(map)!);
  const folder = valuesOf('-fdebug-compilation-dir=').at(-1);
  const cwd = process.cwd();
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
