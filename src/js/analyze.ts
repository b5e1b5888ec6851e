/** From source text to items and their graph. Instrumenting and describing both start here. */
import type { Expression, Program, Statement } from 'oxc-parser';
import { chooseWithDefaults } from '../config/probe-choices.js';
import { SINK } from '../graph/placement.js';
import { readHints } from './hints.js';
import { tooDeep } from './limits.js';
import { Lines } from './lines.js';
import { addMappedHints } from './mapped-hints.js';
import type { InstrumentOptions } from './options.js';
import { isStackOverflow, needsTypesStripped, parse } from './parse.js';
import type { Parsed } from './parse.js';
import { SiteKind } from './sites.js';
import type { Site } from './sites.js';
import { afterDirectives, visitBody } from './walk/blocks.js';
import { visitExpression } from './walk/expressions.js';
import { visitStatement } from './walk/statements.js';
import { Walk } from './walk/walk.js';

export interface Analysis extends Parsed {
  walk: Walk;
  lines: Lines;
  mayAddTypes: boolean;
}

class FileWalk extends Walk {
  statement(node: Statement, site: Site): void {
    visitStatement(this, node, site);
  }

  expression(node: Expression, name?: string): void {
    visitExpression(this, node, name);
  }
}

/** Where the file's first added code goes: after a hashbang, opening comments and directives. */
export function startOfCode({ body }: Program): number {
  const [first] = body;
  if (!first) return 0;
  const declaration = 'declaration' in first ? first.declaration : undefined;
  // Decorators may stand before `export`, outside its span.
  const decorator = declaration?.type === 'ClassDeclaration' ? declaration.decorators[0] : undefined;
  return afterDirectives(body, Math.min(first.start, decorator?.start ?? Infinity));
}

/** The source has no byte-order mark. Returns nothing for a file that never runs, or that a hint leaves out. */
export function analyze(source: string, options: InstrumentOptions): Analysis | undefined {
  if (/\.d\.[cm]?ts$/.test(options.path)) return undefined;
  const parsed = parse(source, options);
  const lines = new Lines(source);
  const hints = readHints(source, parsed, lines, options.ignoreNext);
  if (options.inputSourceMap) addMappedHints(hints, lines, options.inputSourceMap, options.ignoreNext);
  if (hints.ignoresFile) return undefined;
  const { sourceType, program } = parsed;
  const { ignoreClassMethods = [] } = options;
  const walk = new FileWalk(source, hints, {
    ...chooseWithDefaults(options),
    sourceType,
    ignoreClassMethods,
    isTypeScript: parsed.language.startsWith('ts'),
  });
  try {
    visitBody(walk, program.body, startOfCode(program));
  } catch (error) {
    throw isStackOverflow(error) ? tooDeep(options.path) : error;
  }
  walk.flow.jumpTo(SINK);
  walk.addTailBlocks();
  return { ...parsed, walk, lines, mayAddTypes: needsTypesStripped(source, parsed, options) };
}

/** Per block. A probe is best outside loops, and then where it adds the least text. */
export function probeCosts({ loopDepths, items }: Walk): number[] {
  return loopDepths.map((depth, block) => 2 * depth + (items.sites[block].kind === SiteKind.Gap ? 1 : 2));
}
