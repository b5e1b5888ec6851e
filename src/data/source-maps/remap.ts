/** Maps the items of generated code back to its sources. It needs no hits, so it can be done ahead of them. */
import { type Span, UNMEASURED } from '../plan.js';
import {
  forEachItem,
  FUNCTION_ROW,
  NO_SPAN,
  noItems,
  ROW,
  spanAt,
  type StoredFile,
  type StoredItems,
  type StoredPlan,
} from '../stored-plan.js';
import { createSpanMapper, type SpanMapper } from './span-mapper.js';

const remappings = new WeakMap<StoredFile, Remapping>();

/** The file must have a source map. */
export function remap(file: StoredFile): Remapping {
  if (!remappings.has(file)) remappings.set(file, new Remapping(file, createSpanMapper(file.sourceMap!)));
  return remappings.get(file)!;
}

/** Spares a later `remap` the work. */
export function remapAhead({ files }: StoredPlan): void {
  try {
    for (const file of files) if (file.sourceMap) remap(file);
  } catch {
    // The report meets the same fault, and can say so.
  }
}

function keyOf(source: number, span: Span): string {
  return `${source}:${span[0]}:${span[1]}:${span[2]}:${span[3]}`;
}

class Remapping {
  /**
   * By index into the map's `sources`. Each item has a fact of its own. Items that map nowhere, such as a
   * compiler's helpers, are dropped.
   */
  readonly bySource = new Map<number, StoredItems>();
  /** Pairs of a source's fact and a fact of the generated code that implies it. */
  readonly #links: number[] = [];
  #facts = 0;

  constructor(file: StoredItems, mapSpan: SpanMapper) {
    this.#addStatements(file, mapSpan);
    this.#addFunctions(file, mapSpan);
    this.#addBranches(file, mapSpan);
    this.#markUnmeasured();
  }

  get links(): readonly number[] {
    return this.#links;
  }

  /** From the facts of the generated code to those of the sources. */
  translate(generated: Uint8Array): Uint8Array {
    const facts = new Uint8Array(this.#facts);
    for (let at = 0; at < this.#links.length; at += 2)
      if (generated[this.#links[at + 1]]) facts[this.#links[at]] = 1;
    return facts;
  }

  /** The facts of the generated code that answer for these facts of the sources. */
  originsOf(facts: Set<number>): Set<number> {
    const origins = new Set<number>();
    for (let at = 0; at < this.#links.length; at += 2)
      if (facts.has(this.#links[at])) origins.add(this.#links[at + 1]);
    return origins;
  }

  /** A subset takes or leaves all the generated items of one place together. */
  #markUnmeasured(): void {
    const unmeasured = new Set<number>();
    for (let at = 0; at < this.#links.length; at += 2)
      if (this.#links[at + 1] === UNMEASURED) unmeasured.add(this.#links[at]);
    if (unmeasured.size === 0) return;
    for (const items of this.bySource.values())
      forEachItem(items, ({ rows, at }) => unmeasured.has(rows[at]) && (rows[at] = UNMEASURED));
  }

  #addStatements({ statements }: StoredItems, mapSpan: SpanMapper): void {
    const seen = new Map<string, number>();
    for (let at = 0; at < statements.length; at += ROW) {
      const mapped = mapSpan(spanAt(statements, at + 1));
      if (!mapped) continue;
      const fact = this.#link(seen, keyOf(mapped.source, mapped.loc), [statements[at]]);
      if (fact !== undefined) this.#itemsOf(mapped.source).statements.push(fact, ...mapped.loc);
    }
  }

  #addFunctions({ functions, functionNames }: StoredItems, mapSpan: SpanMapper): void {
    const seen = new Map<string, number>();
    functionNames.forEach((name, row) => {
      const at = FUNCTION_ROW * row;
      const [head, body] = [mapSpan(spanAt(functions, at + ROW)), mapSpan(spanAt(functions, at + 1))];
      if (!head || head.source !== body?.source) return;
      // SWC maps the whole getter of an export to the exported name. Reading a function is not calling it.
      if (body.isEndGuessed && `${body.loc}` === `${head.loc}`) return;
      const fact = this.#link(seen, keyOf(head.source, head.loc), [functions[at]]);
      if (fact === undefined) return;
      const items = this.#itemsOf(head.source);
      items.functions.push(fact, ...body.loc, ...head.loc);
      items.functionNames.push(name);
    });
  }

  #addBranches({ branches, branchTypes, arms }: StoredItems, mapSpan: SpanMapper): void {
    const seen = new Map<string, number>();
    let end = 0;
    branchTypes.forEach((type, row) => {
      const mapped = mapArms(arms.slice(end, (end += ROW * branches[ROW * row])), mapSpan);
      if (!mapped) return;
      const { source, spans, facts } = mapped;
      const first = this.#link(seen, spans.map((span) => keyOf(source, span)).join(), facts);
      if (first === undefined) return;
      const items = this.#itemsOf(source);
      items.branches.push(spans.length, ...(mapSpan(spanAt(branches, ROW * row + 1))?.loc ?? spans[0]));
      items.branchTypes.push(type);
      spans.forEach((span, arm) => items.arms.push(first + arm, ...span));
    });
  }

  /**
   * Generated items that come from one place are one item, which ran if any of them did. If the place is
   * new, returns the first of its new facts.
   */
  #link(seen: Map<string, number>, place: string, generated: number[]): number | undefined {
    const known = seen.get(place);
    const first = known ?? this.#facts;
    for (let index = 0; index < generated.length; index++) this.#links.push(first + index, generated[index]);
    if (known !== undefined) return undefined;
    seen.set(place, first);
    this.#facts += generated.length;
    return first;
  }

  #itemsOf(source: number): StoredItems {
    if (!this.bySource.has(source)) this.bySource.set(source, noItems());
    return this.bySource.get(source)!;
  }
}

/** Undefined unless the arms that map anywhere map to one source. */
function mapArms(
  arms: number[],
  mapSpan: SpanMapper,
): { source: number; spans: Span[]; facts: number[] } | undefined {
  const spans: Span[] = [];
  const facts: number[] = [];
  let source: number | undefined;
  for (let at = 0; at < arms.length; at += ROW) {
    const isImplicit = arms[at + 1] === 0;
    const mapped = isImplicit ? undefined : mapSpan(spanAt(arms, at + 1));
    if (mapped && mapped.source !== (source ??= mapped.source)) return undefined;
    if (!mapped && !(isImplicit && source !== undefined)) continue;
    spans.push(mapped?.loc ?? NO_SPAN);
    facts.push(arms[at]);
  }
  return source === undefined ? undefined : { source, spans, facts };
}
