/**
 * Chooses a cut for each ambiguous chain, with few edges in all. Let an edge in two cuts weigh half in
 * each. No plan has fewer probes than the lightest cuts weigh, and those cuts hold at most twice as many
 * edges. Every later step only takes probes away, so the paper's factor of two stands.
 */
import { neighbours } from './adjacency.js';
import type { Prices } from './check.js';
import { type Cuts, isFull, otherCut } from './cuts.js';
import { NONE } from './dominators.js';

/** These two keep the search for better cuts linear. */
const MAX_ROUNDS = 4;
const MAX_FOLLOWING_EDGES = 32;

/** What some moves did to the plan. Fewer probes come first, then a lower cost. */
interface Change {
  probes: number;
  cost: number;
}

export function chooseEdgeProbes(cuts: Cuts, cost: Prices): { probes: Int32Array; lowerBound: number } {
  const choice = new CutChoice(cuts, cost);
  const lowerBound = Math.ceil(choice.takeLightest());
  for (let round = 0; round < MAX_ROUNDS; round++) if (!choice.improve()) break;
  return { probes: withoutRedundant(cuts, choice.uses), lowerBound };
}

class CutChoice {
  /** Per edge: how many chosen cuts hold it. */
  readonly uses: Uint8Array;
  /** Per chain. */
  private readonly chosen: Int32Array;

  constructor(
    private readonly cuts: Cuts,
    private readonly cost: Prices,
  ) {
    this.uses = new Uint8Array(cuts.cutAtEnd.length / 2);
    this.chosen = new Int32Array(cuts.chains.count).fill(NONE);
  }

  /** Returns the weight of all the cuts taken. */
  takeLightest(): number {
    let total = 0;
    for (let chain = 0; chain < this.chosen.length; chain++) {
      const options = neighbours(this.cuts.cutsOf, chain);
      if (options.length === 0) continue;
      let [lightest, least] = [NONE, Infinity];
      for (const cut of options) {
        const weight = this.weigh(cut);
        if (weight < least) [lightest, least] = [cut, weight];
      }
      this.moveTo(lightest, { probes: 0, cost: 0 });
      total += least;
    }
    return total;
  }

  improve(): boolean {
    let hasImproved = false;
    this.cuts.chainOf.forEach((chain, cut) => {
      if (this.chosen[chain] !== cut && this.tryMove(cut)) hasImproved = true;
    });
    return hasImproved;
  }

  /** Moves a chain to `cut`, lets the chains that can share its edges follow, and keeps that if it pays. */
  private tryMove(cut: number): boolean {
    const change = { probes: 0, cost: 0 };
    const undo = [this.moveTo(cut, change)];
    for (const edge of neighbours(this.cuts.edgesOf, cut)) {
      const other = otherCut(this.cuts, cut, edge);
      if (other === NONE || !this.canFollow(other)) continue;
      const before = { ...change };
      const left = this.moveTo(other, change);
      if (isBetter(change, before)) undo.push(left);
      else this.moveTo(left, change);
    }
    if (isBetter(change, { probes: 0, cost: 0 })) return true;
    for (const left of undo.reverse()) this.moveTo(left, change);
    return false;
  }

  private canFollow(cut: number): boolean {
    const { start } = this.cuts.edgesOf;
    const current = this.chosen[this.cuts.chainOf[cut]];
    const edges = start[cut + 1] - start[cut] + start[current + 1] - start[current];
    return current !== cut && edges <= MAX_FOLLOWING_EDGES;
  }

  /** Returns the cut that the chain leaves. */
  private moveTo(cut: number, change: Change): number {
    const chain = this.cuts.chainOf[cut];
    const left = this.chosen[chain];
    this.chosen[chain] = cut;
    if (left !== NONE) this.use(left, -1, change);
    this.use(cut, 1, change);
    return left;
  }

  private use(cut: number, step: 1 | -1, change: Change): void {
    const { start, list } = this.cuts.edgesOf;
    for (let at = start[cut]; at < start[cut + 1]; at++) {
      const edge = list[at];
      const before = this.uses[edge];
      this.uses[edge] += step;
      if (before !== 0 && this.uses[edge] !== 0) continue;
      change.probes += step;
      change.cost += step * (this.cost?.[edge] ?? 0);
    }
  }

  private weigh(cut: number): number {
    const { start, list } = this.cuts.edgesOf;
    let weight = 0;
    for (let at = start[cut]; at < start[cut + 1]; at++) {
      weight += otherCut(this.cuts, cut, list[at]) === NONE ? 1 : 0.5;
    }
    return weight;
  }
}

function isBetter(change: Change, than: Change): boolean {
  return change.probes < than.probes || (change.probes === than.probes && change.cost < than.cost);
}

/** Drops each probe whose chains all have another full cut, which their neighbours happened to fill. */
function withoutRedundant(cuts: Cuts, uses: Uint8Array): Int32Array {
  const { chains, chainOf, cutAtEnd } = cuts;
  const isProbed = (edge: number) => uses[edge] > 0;
  const isStillFull = new Uint8Array(chainOf.length).map((_, cut) => Number(isFull(cuts, cut, isProbed)));
  const fullCuts = new Int32Array(chains.count);
  chainOf.forEach((chain, cut) => (fullCuts[chain] += isStillFull[cut]));
  const probes = new Int32Array(uses.length);
  let length = 0;
  for (let edge = 0; edge < uses.length; edge++) {
    if (!isProbed(edge)) continue;
    const served = [cutAtEnd[2 * edge], cutAtEnd[2 * edge + 1]].filter(
      (cut) => cut !== NONE && isStillFull[cut],
    );
    if (served.some((cut) => fullCuts[chainOf[cut]] === 1)) {
      probes[length++] = edge;
      continue;
    }
    for (const cut of served) {
      isStillFull[cut] = 0;
      fullCuts[chainOf[cut]]--;
    }
  }
  return probes.subarray(0, length);
}
