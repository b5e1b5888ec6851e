/**
 * Inference from any valid probes to any targets. Nodes that always run together form a *group*, named
 * by its first node. A target's group follows from a *fence*: other groups, each probed or a target, that
 * it is tied to and that every walk meets on one side of it.
 */
import { dominates, NONE } from './dominators.js';
import { FIRST_REAL_NODE, type Flow, isLive, SOURCE } from './flow.js';
import type { ProbePlacement } from './placement.js';
import { RuleWriter, UNKNOWN } from './rule-writer.js';
import { NEVER } from './rules.js';

export type Side = 'before' | 'after';
export const SIDES: Side[] = ['before', 'after'];

export class Groups {
  /** Per node; `NONE` for the source, the sink and dead nodes. */
  readonly groupOf: Int32Array;
  /** The groups of the live targets, each once. */
  readonly targets: number[] = [];
  /** Per group. */
  readonly isTarget: Uint8Array;
  readonly isProbed: Uint8Array;
  /** How many edges all searches have looked at. */
  steps = 0;
  private readonly visitedIn: Int32Array;
  private searches = 0;

  constructor(
    readonly flow: Flow,
    readonly targetNodes: Int32Array,
  ) {
    this.groupOf = groupNodes(flow);
    this.isTarget = new Uint8Array(flow.nodes);
    this.isProbed = new Uint8Array(flow.nodes);
    this.visitedIn = new Int32Array(flow.nodes);
    for (const node of targetNodes) {
      const group = this.groupOf[node];
      if (group === NONE || this.isTarget[group]) continue;
      this.isTarget[group] = 1;
      this.targets.push(group);
    }
  }

  setProbes(nodes: Iterable<number>): void {
    this.isProbed.fill(0);
    for (const node of nodes) this.isProbed[this.groupOf[node]] = 1;
  }

  /** The nodes of the fence on this side of `target` and beyond `origin`, unless a walk gets through. */
  findFence(target: number, side: Side, origin = target): number[] | undefined {
    const { flow, groupOf, visitedIn } = this;
    const { start, list } = side === 'before' ? flow.predecessors : flow.successors;
    const inside = side === 'before' ? flow.postDominators : flow.dominators;
    const opposite = side === 'before' ? flow.dominators : flow.postDominators;
    const search = ++this.searches;
    const fence = [];
    const queue = [origin];
    for (const current of queue) {
      for (let at = start[current]; at < start[current + 1]; at++) {
        const node = list[at];
        this.steps++;
        // What lies on the opposite side is met here only by a walk that passes the target twice.
        if (visitedIn[node] === search || !isLive(flow, node) || dominates(opposite, target, node)) continue;
        if (!dominates(inside, target, node)) return undefined;
        visitedIn[node] = search;
        const group = groupOf[node];
        if (group !== target && (this.isTarget[group] || this.isProbed[group])) fence.push(node);
        else queue.push(node);
      }
    }
    return fence;
  }

  /** The probes must determine the targets. Only targets and probes get a fact. */
  infer(probes: Int32Array): ProbePlacement {
    this.setProbes(probes);
    const facts = new Int32Array(this.flow.nodes).fill(UNKNOWN);
    probes.forEach((node, probe) => (facts[this.groupOf[node]] = probe));
    const writer = new RuleWriter(probes.length);
    const pending: { group: number; operands?: number[] }[] = this.targets.map((group) => ({ group }));
    for (let top = pending.pop(); top; top = pending.pop()) {
      if (facts[top.group] !== UNKNOWN) continue;
      if (top.operands) {
        for (const operand of top.operands) writer.add(facts[operand]);
        facts[top.group] = writer.finish();
        continue;
      }
      const operands = this.findOperands(top.group);
      pending.push({ group: top.group, operands });
      for (const group of operands) if (facts[group] === UNKNOWN) pending.push({ group });
    }
    const factOf = this.groupOf.map((group) => (group === NONE ? NEVER : facts[group]));
    return { probes, factOf, inference: writer.toInference() };
  }

  private findOperands(target: number): number[] {
    const fence = this.findFence(target, 'before') ?? this.findFence(target, 'after');
    if (!fence) throw new Error(`mincov's own probes leave node ${target} undetermined`);
    return [...new Set(fence.map((node) => this.groupOf[node]))];
  }
}

/** A node joins the group of its immediate dominator if it post-dominates that one. */
function groupNodes(flow: Flow): Int32Array {
  const { parent, place, size } = flow.dominators;
  const inTreeOrder = new Int32Array(size[SOURCE]);
  for (let node = 0; node < flow.nodes; node++) if (isLive(flow, node)) inTreeOrder[place[node]] = node;
  const groupOf = new Int32Array(flow.nodes).fill(NONE);
  for (const node of inTreeOrder) {
    if (node < FIRST_REAL_NODE) continue;
    groupOf[node] = dominates(flow.postDominators, node, parent[node]) ? groupOf[parent[node]] : node;
  }
  return groupOf;
}
