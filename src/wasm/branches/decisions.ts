/**
 * A *decision* is a fork, with the further forks that its place in the source was compiled to, as a `switch`
 * may be. Its *outcomes* are the other places that it leads to. The checks that compilers add, for overflow,
 * bounds or null, rejoin or end without leaving their place, so they have only one.
 */
import { SINK } from '../../graph/placement.js';
import type { PlacedCode } from '../debug/code-items.js';
import type { Fork, ModuleGraph } from '../flow/module-graph.js';
import { type BlockPlace, isSamePlace } from './block-places.js';

export interface Outcome {
  place: PlacedCode;
  edges: { fork: Fork; edge: number }[];
}

export interface Decision {
  place: PlacedCode;
  /** Absent if some way out of the decision has no place. */
  outcomes?: Outcome[];
}

/** Code with no place of its own is short, unless the module is damaged. */
const MAX_STEPS = 64;

export class Decisions {
  private readonly arrivals: Int32Array;
  private readonly taken = new Set<Fork>();

  constructor(
    private readonly graph: ModuleGraph,
    private readonly forks: Map<number, Fork>,
    private readonly places: BlockPlace[],
  ) {
    this.arrivals = new Int32Array(graph.nodes);
    for (const block of graph.to) this.arrivals[block]++;
  }

  /** The decision that starts at the end of this block, if any. Ask in the order of the code. */
  at(block: number): Decision | undefined {
    const [first, place] = [this.forks.get(block), this.places[block].last];
    if (!first || !place || this.taken.has(first)) return undefined;
    const outcomes = new Map<string, Outcome>();
    const forks = new Set([first]);
    for (const fork of forks) {
      this.taken.add(fork);
      if (this.testsException(fork)) return { place };
      for (const edge of new Set(fork.edges)) {
        const found = this.follow(edge, place);
        if (found === 'unknown') return { place };
        if (found === 'dead end') continue;
        if ('edges' in found) {
          forks.add(found);
          continue;
        }
        const key = `${found.line} ${found.column} ${found.source.file}`;
        if (!outcomes.has(key)) outcomes.set(key, { place: found, edges: [] });
        outcomes.get(key)!.edges.push({ fork, edge });
      }
    }
    return { place, outcomes: [...outcomes.values()] };
  }

  /** The test follows the call, though lines may have cut the code between them into blocks. */
  private testsException({ block }: Fork): boolean {
    for (let at = block; ; at--) {
      if (this.places[at].invokes) return true;
      if (this.arrivals[at] !== 1 || this.graph.to[this.graph.onward[at - 1]] !== at) return false;
    }
  }

  private follow(firstEdge: number, origin: PlacedCode): PlacedCode | Fork | 'dead end' | 'unknown' {
    let hasJoined = false;
    for (let edge = firstEdge, steps = 0; steps < MAX_STEPS; steps++) {
      const block = this.graph.to[edge] ?? SINK;
      if (block === SINK) break;
      const { first, second, last, isDeadEnd } = this.places[block];
      const other = isSamePlace(first, origin) ? second : first;
      if (other) return other;
      if (isDeadEnd) return 'dead end';
      hasJoined ||= this.arrivals[block] > 1;
      const fork = this.forks.get(block);
      // A fork that other ways lead to as well is another decision, as with the value of `a && b`.
      if (fork) return hasJoined ? (last ?? 'unknown') : fork;
      edge = this.graph.onward[block];
    }
    return 'unknown';
  }
}
