/** Compilers drop comments, so hints are also read from the sources that a source map carries. */
import { createRequire } from 'node:module';
import type * as TraceMapping from '@jridgewell/trace-mapping';
import type { SourceMap } from '../data/plan.js';
import { MincovError } from '../errors.js';
import { MAY_HOLD_HINTS, readHints } from './hints.js';
import type { Commented, Hints, NodeHint } from './hints.js';
import { Lines } from './lines.js';
import type { IgnoreNext } from './options.js';
import { parse } from './parse.js';

interface Original {
  hints: Hints;
  lines: Lines;
}

function findComments(text: string, path: string): Commented {
  try {
    return parse(text, { path });
  } catch (error) {
    if (!(error instanceof MincovError)) throw error;
    // Vue, Svelte and other sources that only embed a script.
    const comments = [...text.matchAll(/\/\/(.*)|\/\*([^]*?)\*\//g)].map(
      ({ 0: all, 1: line, 2: block, index }) => ({
        value: line ?? block,
        start: index,
        end: index + all.length,
      }),
    );
    return { comments };
  }
}

function readOriginal(
  text: string | null | undefined,
  path: string | null,
  ignoreNext?: IgnoreNext,
): Original | undefined {
  if (!text || !MAY_HOLD_HINTS.test(text)) return undefined;
  const lines = new Lines(text);
  return { lines, hints: readHints(text, findComments(text, path ?? ''), lines, ignoreNext) };
}

/** A compiler may drop the first words of what a hint precedes, so the rest of that line counts too. */
function takeNodeHint({ hints, lines }: Original, offset: number): NodeHint | undefined {
  const lineStart = lines.startOf(lines.lineOf(offset));
  for (let at = offset; at >= Math.max(lineStart, offset - 'export default '.length); at--) {
    const attachment = hints.attachments.get(at);
    if (!attachment || attachment.owner) continue;
    attachment.owner = { start: offset, end: offset };
    return attachment.hint;
  }
  return undefined;
}

export function addMappedHints(hints: Hints, lines: Lines, map: SourceMap, ignoreNext?: IgnoreNext): void {
  const originals = map.sources.map((path, index) =>
    readOriginal(map.sourcesContent?.[index], path, ignoreNext),
  );
  if (!originals.some(Boolean)) return;
  if (originals.every((original) => original?.hints.ignoresFile)) hints.ignoresFile = true;
  // Loaded here, as most runs never get this far.
  const tracing = createRequire(import.meta.filename)('@jridgewell/trace-mapping') as typeof TraceMapping;
  tracing
    .decodedMappings(new tracing.TraceMap(map as TraceMapping.EncodedSourceMap))
    .forEach((segments, lineIndex) => {
      const lineStart = lines.startOf(lineIndex + 1);
      segments.forEach((segment, index) => {
        if (segment.length === 1) return;
        const original = originals[segment[1]];
        if (!original) return;
        const offset = original.lines.startOf(segment[2] + 1) + segment[3];
        const start = lineStart + segment[0];
        if (original.hints.ignoresFile || original.hints.ignoresOffset(offset)) {
          const next = segments[index + 1];
          hints.ignoreRange(start, next ? lineStart + next[0] : lines.startOf(lineIndex + 2));
        }
        const hint = takeNodeHint(original, offset);
        if (hint) hints.attach(start, hint);
      });
    });
}
