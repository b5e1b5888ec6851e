import { basename, extname } from 'node:path';
import { MincovError, type Warn } from '../errors.js';
import { readDotGraphs } from './dot-graphs.js';
import { readJsonGraphs } from './json-graphs.js';
import { readLlvmGraphs } from './llvm-graphs.js';
import { malformed, type NamedGraph } from './named-graph.js';

type Format = 'json' | 'dot' | 'llvm';

const FORMATS: Record<string, Format | undefined> = {
  '.json': 'json',
  '.dot': 'dot',
  '.gv': 'dot',
  '.ll': 'llvm',
};

/** The extension tells the format; without a known one, the text does. */
export async function readGraphFile(rawText: string, file: string, warn: Warn): Promise<NamedGraph[]> {
  const text = rawText.replace(/\r\n?/g, '\n');
  if (text.startsWith('BC\uFFFD'))
    throw malformed(file, undefined, 'this is LLVM bitcode; llvm-dis turns it into text');
  const format = FORMATS[extname(file).toLowerCase()] ?? recognize(text, file);
  const name = basename(file, extname(file));
  let graphs: NamedGraph[];
  if (format === 'json') graphs = readJsonGraphs(text, file, name);
  else if (format === 'dot') graphs = await readDotGraphs(text, file, name, warn);
  else graphs = readLlvmGraphs(text, file);
  if (graphs.length > 0) return graphs;
  throw malformed(
    file,
    1,
    format === 'llvm' ? 'the file defines no function' : 'the file holds no graph with blocks',
  );
}

function recognize(text: string, file: string): Format {
  if (/^\s*[[{]/.test(text)) return 'json';
  if (/^define /m.test(text)) return 'llvm';
  if (/^[ \t]*(?:strict\s+)?(?:di)?graph\b/im.test(text)) return 'dot';
  const known =
    'JavaScript, TypeScript, .wasm, JSON graphs, Graphviz DOT and LLVM IR as text (clang -S -emit-llvm)';
  throw new MincovError('unknown-format', `Cannot tell what ${file} holds. mincov plan reads ${known}.`);
}
