/** The two exports of an instrumented module. Their names are a stored format: they can only be added to. */

/** `(probe: i32) => i32` says whether a probe fired. */
export function readerName(planId: string, probes: number): string {
  return `__mincov_${planId}_${probes}`;
}

/** `(wake: funcref) => void` has the instance call `wake` once, before any of its probes fires again. */
export function sleepName(planId: string): string {
  return `__mincov_${planId}_sleep`;
}

export function parseReaderName(name: string): { planId: string; probes: number } | undefined {
  const match = /^__mincov_([0-9a-f]{20})_(\d+)$/.exec(name);
  return match ? { planId: match[1], probes: Number(match[2]) } : undefined;
}

export function isAddedExport(name: string): boolean {
  return /^__mincov_[0-9a-f]{20}_(\d+|sleep)$/.test(name);
}
