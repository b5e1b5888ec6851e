/** Answers by brute force, from the definitions alone. Sets of blocks and of edges are bit masks. */
import { range } from './random-graphs.js';

export const maskOf = (indexes) => [...indexes].reduce((mask, index) => mask | (1 << index), 0);

function membersOf(mask) {
  const members = [];
  for (let index = 0; mask >> index > 0; index++) if ((mask >> index) & 1) members.push(index);
  return members;
}

export function exitsOf({ blocks, edges, exits = [] }) {
  const isEnd = (block) => exits.includes(block) || edges.every(([from]) => from !== block);
  const canEnd = new Set(range(blocks).filter(isEnd));
  for (const block of canEnd) for (const [from, to] of edges) if (to === block) canEnd.add(from);
  return range(blocks).filter((block) => isEnd(block) || !canEnd.has(block));
}

/** What a run covers, after checking that it is one. Bit `edges.length` is the edge into the entry. */
export function profileOfRun(graph, { blocks, edges }) {
  const isRun =
    blocks[0] === (graph.entry ?? 0) &&
    exitsOf(graph).includes(blocks.at(-1)) &&
    edges.length === blocks.length - 1 &&
    edges.every((edge, at) => graph.edges[edge].join() === [blocks[at], blocks[at + 1]].join());
  if (!isRun) throw new Error(`not a run: ${blocks} by ${edges}`);
  return { blocks: maskOf(blocks), edges: maskOf([...edges, graph.edges.length]) };
}

/** Every profile `{ blocks, edges }` that some set of runs has. */
function allProfiles(graph) {
  const { edges, entry = 0 } = graph;
  const exits = exitsOf(graph);
  const singleRuns = new Set();
  const states = new Set([(1 << edges.length) * 32 + entry]);
  for (const state of states) {
    const [taken, block] = [state >> 5, state & 31];
    if (exits.includes(block)) singleRuns.add(taken);
    edges.forEach(([from, to], edge) => from === block && states.add((taken | (1 << edge)) * 32 + to));
  }
  const unions = new Set([0]);
  for (const run of singleRuns) if (!unions.has(run)) unions.forEach((union) => unions.add(union | run));
  const headOf = (edge) => edges[edge]?.[1] ?? entry;
  return [...unions].map((taken) => ({ edges: taken, blocks: maskOf(membersOf(taken).map(headOf)) }));
}

/** One coverage problem on one small graph. */
export class Exhaustive {
  constructor(graph, { cover = 'blocks', probe = 'blocks', targets }, profiles = allProfiles(graph)) {
    const count = { blocks: graph.blocks, edges: graph.edges.length };
    const mayProbeEntry = probe === 'edges' && exitsOf(graph).includes(graph.entry ?? 0);
    this.places = count[probe] + Number(mayProbeEntry);
    this.wanted = maskOf(targets ?? range(count[cover]));
    this.cases = profiles.map((profile) => ({
      fired: profile[probe],
      covered: profile[cover] & this.wanted,
    }));
  }

  isValid(probes) {
    const answers = new Map();
    return this.cases.every(({ fired, covered }) => {
      if (!answers.has(fired & probes)) answers.set(fired & probes, covered);
      return answers.get(fired & probes) === covered;
    });
  }

  /** Every valid set of the least size; none if the problem is impossible. */
  minimumPlans() {
    const everywhere = (1 << this.places) - 1;
    if (!this.isValid(everywhere)) return [];
    const places = range(this.places);
    for (let sets = [0]; ;) {
      const valid = sets.filter((probes) => this.isValid(probes));
      if (valid.length > 0) return valid.map(membersOf);
      const additions = (probes) => places.slice(32 - Math.clz32(probes));
      sets = sets.flatMap((probes) => additions(probes).map((place) => probes | (1 << place)));
    }
  }
}
