import type { Fork, ModuleGraph } from '../flow/module-graph.js';

/** What goes before the instruction at `offset`: one probe, or those on the edges of a fork. */
export type Site = { offset: number } & ({ probe: number } | { probeOfCase: (number | undefined)[] });

/** In the order of the code. `probes` has the node of each probe. */
export function findSites(graph: ModuleGraph, probes: Int32Array, mayHoist: boolean): Site[] {
  const sites: Site[] = [];
  const forks = new Set<Fork>();
  const probeAt = new Map<number, number>();
  probes.forEach((node, probe) => {
    const fork = graph.forkOfEdgeNode.get(node);
    const offset = (mayHoist && graph.hoisted.get(node)) || graph.offsets[node];
    if (!fork) return void sites.push({ offset, probe });
    forks.add(fork);
    probeAt.set(node, probe);
  });
  for (const { offset, edges } of forks)
    sites.push({ offset, probeOfCase: edges.map((edge) => probeAt.get(graph.to[edge])) });
  return sites.sort((one, other) => one.offset - other.offset);
}
