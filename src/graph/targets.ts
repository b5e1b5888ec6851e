/**
 * Probes for only some of the nodes. The paper leaves open how to find the fewest, so this prunes two
 * valid sets, the full plan and the targets themselves, and takes the better.
 */
import { neighbours } from './adjacency.js';
import { NONE } from './dominators.js';
import { isLive } from './flow.js';
import { type Groups, type Side, SIDES } from './groups.js';

/** The search for a fence on this side of `target` stopped at `node`. */
interface Post {
  target: number;
  side: Side;
  node: number;
}

/** Pruning the full plan can take quadratic time, so it stops here unless the result is needed. */
const STEPS_PER_NODE = 200;

/** `cost` is infinite at the nodes that can carry no probe. */
export function chooseForTargets(groups: Groups, fullPlan: Int32Array, cost: Float64Array): Int32Array {
  const carrierOf = findCarriers(groups, cost);
  const prune = (nodes: Iterable<number>, maxSteps: number) => {
    const carriers = new Set(Array.from(nodes, (node) => carrierOf[groups.groupOf[node]]));
    const dearestFirst = [...carriers].sort((left, right) => cost[right] - cost[left]);
    return new Pruner(groups, groups.steps + maxSteps).prune(dearestFirst);
  };
  const total = (probes: number[]) => probes.reduce((sum, node) => sum + cost[node], 0);
  const atTargets = [...groups.targetNodes].flatMap((node) => probesFor(groups, node, carrierOf, cost));
  const direct = prune(atTargets, Infinity)!;
  const isNeeded = direct.length > fullPlan.length;
  const pruned = prune(fullPlan, isNeeded ? Infinity : STEPS_PER_NODE * groups.flow.nodes) ?? direct;
  const isDirectBetter = (direct.length - pruned.length || total(direct) - total(pruned)) < 0;
  return Int32Array.from(isDirectBetter ? direct : pruned).sort();
}

/** Per group: its cheapest node that can carry a probe, or `NONE`. */
export function findCarriers({ groupOf }: Groups, cost: Float64Array): Int32Array {
  const carrierOf = new Int32Array(groupOf.length).fill(NONE);
  groupOf.forEach((group, node) => {
    if (group === NONE || cost[node] === Infinity) return;
    if (carrierOf[group] === NONE || cost[node] < cost[carrierOf[group]]) carrierOf[group] = node;
  });
  return carrierOf;
}

/** The target itself or, for a block that no one edge stands for, the edges on one side of it. */
function probesFor(
  { flow, groupOf }: Groups,
  target: number,
  carrierOf: Int32Array,
  cost: Float64Array,
): number[] {
  if (!isLive(flow, target)) return [];
  if (carrierOf[groupOf[target]] !== NONE) return [target];
  const sides = [flow.predecessors, flow.successors]
    .map((adjacency) => [...neighbours(adjacency, target)].filter((node) => isLive(flow, node)))
    .filter((nodes) => nodes.every((node) => cost[node] !== Infinity));
  return sides.sort((left, right) => left.length - right.length)[0];
}

/** Keeps a fence for each target with no probe, so that dropping a probe means mending only those. */
class Pruner {
  private readonly sideOf = new Map<number, Side>();
  /** By probed group. A target needs none: it stays in others' fences when its probe goes. */
  private readonly postsAt = new Map<number, Map<string, Post>>();

  constructor(
    private readonly groups: Groups,
    private readonly lastStep: number,
  ) {}

  /**
   * A probe that cannot go now cannot go once others have gone, so one pass leaves none redundant.
   * Returns nothing if that takes too many steps.
   */
  prune(probes: number[]): number[] | undefined {
    const { groups } = this;
    groups.setProbes(probes);
    for (const target of groups.targets) if (!groups.isProbed[target]) this.tryFencing(target);
    const kept = [];
    for (const node of probes) {
      if (groups.steps > this.lastStep) return undefined;
      const group = groups.groupOf[node];
      groups.isProbed[group] = 0;
      if (groups.isTarget[group] ? this.tryFencing(group) : this.tryMending(group)) continue;
      groups.isProbed[group] = 1;
      kept.push(node);
    }
    return kept;
  }

  private tryFencing(target: number): boolean {
    for (const side of SIDES) {
      const fence = this.groups.findFence(target, side);
      if (!fence) continue;
      this.record(target, side, fence);
      return true;
    }
    return false;
  }

  /** Moves each fence that ran through this group further out, or else to its target's other side. */
  private tryMending(group: number): boolean {
    const mended: [target: number, side: Side, fence: number[]][] = [];
    const turned = new Set<number>();
    for (const { target, side, node } of this.postsAt.get(group)?.values() ?? []) {
      if (this.sideOf.get(target) !== side || turned.has(target)) continue;
      const further = this.groups.findFence(target, side, node);
      const newSide = further ? side : SIDES[1 - SIDES.indexOf(side)];
      const fence = further ?? this.groups.findFence(target, newSide);
      if (!fence) return false;
      if (!further) turned.add(target);
      mended.push([target, newSide, fence]);
    }
    for (const change of mended) this.record(...change);
    this.postsAt.delete(group);
    return true;
  }

  private record(target: number, side: Side, fence: number[]): void {
    this.sideOf.set(target, side);
    for (const node of fence) {
      const group = this.groups.groupOf[node];
      if (this.groups.isTarget[group]) continue;
      const posts = this.postsAt.get(group) ?? new Map<string, Post>();
      this.postsAt.set(group, posts.set(`${target} ${side} ${node}`, { target, side, node }));
    }
  }
}
