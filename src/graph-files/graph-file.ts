import { isUtf8 } from 'node:buffer';
import { basename, extname } from 'node:path';
import { decodeText, detectEncoding } from '../data/text.js';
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

/** Reading stray bytes as UTF-8 would give different blocks the same name; Latin-1 keeps them apart. */
export function decodeGraphFile(bytes: Buffer, file: string, warn: Warn): string {
  if (isUtf8(bytes) || detectEncoding(bytes) !== 'utf-8') return decodeText(bytes);
  const text = bytes.toString('latin1');
  const message = `${file} is not UTF-8, so it is read as Latin-1. If names look wrong, save it as UTF-8.`;
  if (!text.includes('\0')) warn({ code: 'bad-encoding', message });
  return text;
}

/** The extension tells the format; without a known one, the text does. */
export async function readGraphFile(rawText: string, file: string, warn: Warn): Promise<NamedGraph[]> {
  const text = rawText.replace(/\r\n?/g, '\n');
  if (text.startsWith('BC\xC0\xDE'))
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
