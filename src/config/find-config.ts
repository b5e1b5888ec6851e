/** Finds the project root, and the config files of mincov, nyc and c8 that apply there. */
import { statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isRecord } from '../data/formats.js';
import type { Warn } from '../errors.js';
import { findSourcesOfBuild } from './build-folder.js';
import { readConfigFile } from './config-file.js';

export type Tool = 'mincov' | 'nyc' | 'c8';

export interface ConfigSource {
  tool: Tool;
  file: string;
  content: unknown;
}

const FILE_NAMES: Record<Tool, string[]> = {
  mincov: fileNames('mincov'),
  nyc: fileNames('nyc'),
  c8: fileNames('c8'),
};

function fileNames(tool: Tool): string[] {
  const dataFiles = ['', '.json', '.yml', '.yaml'].map((extension) => `.${tool}rc${extension}`);
  return [...dataFiles, ...['js', 'cjs', 'mjs'].map((extension) => `${tool}.config.${extension}`)];
}

export function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}

function findUpward(start: string, names: string[]): string | undefined {
  for (let folder = start; ; folder = dirname(folder)) {
    const name = names.find((candidate) => isFile(join(folder, candidate)));
    if (name) return join(folder, name);
    if (folder === dirname(folder)) return undefined;
  }
}

/** The nearest folder with a package.json, a deno.json or a config file, else the sources of a native build. */
export function findRoot(cwd: string): string {
  const marker = findUpward(cwd, [
    'package.json',
    'deno.json',
    'deno.jsonc',
    ...Object.values(FILE_NAMES).flat(),
  ]);
  return marker ? dirname(marker) : (findSourcesOfBuild(cwd) ?? cwd);
}

/**
 * Weakest first: the config of nyc or c8, then mincov's own. For each tool its key in package.json comes
 * before its file, which may be above the root, as in a monorepo. A chosen file replaces the search for files.
 */
export async function findConfigs(
  root: string,
  chosen: string | undefined,
  warn: Warn,
): Promise<ConfigSource[]> {
  const manifestFile = join(root, 'package.json');
  const manifest = isFile(manifestFile) ? await readConfigFile(manifestFile) : {};
  const locate = (tool: Tool): string[] => {
    const file = chosen ? (toolOf(chosen) === tool ? chosen : undefined) : findUpward(root, FILE_NAMES[tool]);
    const hasKey = isRecord(manifest) && manifest[tool] !== undefined;
    return [...new Set([hasKey ? manifestFile : [], file ?? []].flat())];
  };
  const files = { mincov: locate('mincov'), nyc: locate('nyc'), c8: locate('c8') };
  const sources: ConfigSource[] = [];
  for (const tool of [choosePeer(files, chosen, warn), 'mincov'] as const) {
    for (const file of files[tool]) {
      const content = file === manifestFile ? manifest : await readConfigFile(file);
      const isManifest = basename(file) === 'package.json' && isRecord(content);
      sources.push({ tool, file, content: isManifest ? (content[tool] ?? {}) : content });
    }
  }
  return sources;
}

function choosePeer({ nyc, c8 }: Record<Tool, string[]>, chosen: string | undefined, warn: Warn): Tool {
  if (nyc.length === 0 || (chosen && c8.includes(chosen))) return 'c8';
  if (c8.length === 0 || (chosen && nyc.includes(chosen))) return 'nyc';
  const [nycDepth, c8Depth] = [nyc, c8].map(([file]) => dirname(file).length);
  if (nycDepth === c8Depth) {
    const message = `Both nyc (${nyc[0]}) and c8 (${c8[0]}) are configured; only nyc's settings are used.`;
    warn({ code: 'two-configs', message });
  }
  return c8Depth > nycDepth ? 'c8' : 'nyc';
}

/** A file of any other name is read as nyc's, which forgives unknown keys. */
function toolOf(file: string): Tool {
  return /mincov/.test(basename(file)) ? 'mincov' : /c8/.test(basename(file)) ? 'c8' : 'nyc';
}
