/**
 * How instrumented code meets whatever collects from it. Each evaluation of an instrumented file pushes
 * one or two registrations onto `globalThis.__mincov__`, creating the array if nothing has yet.
 */

/** `read` returns a value per probe, truthy if it fired. One plan may be registered many times. */
export type Registration = [planId: string, read: () => ArrayLike<unknown>];

export interface RegistryHost {
  __mincov__?: Registration[];
}

/** Stored hits, on disk and on the wire. */
export interface Snapshot {
  format: 'mincov-hits';
  version: 1;
  /** By plan id: base64 of `ceil(probes / 8)` bytes, where probe `n` is bit `n & 7` of byte `n >> 3`. */
  hits: Record<string, string>;
}

/** Reads every registered file. It clears nothing, so it is safe while frames are live. */
export function takeSnapshot(host: RegistryHost = globalThis as RegistryHost): Snapshot {
  const bytesByPlan: Record<string, Uint8Array> = {};
  for (const [id, read] of host.__mincov__ ?? []) {
    const fired = read();
    const bytes = (bytesByPlan[id] ??= new Uint8Array((fired.length + 7) >> 3));
    for (let probe = 0; probe < fired.length; probe++) {
      if (fired[probe]) bytes[probe >> 3] |= 1 << (probe & 7);
    }
  }
  const hits: Snapshot['hits'] = {};
  for (const id of Object.keys(bytesByPlan)) {
    hits[id] = btoa(bytesByPlan[id].reduce((text, byte) => text + String.fromCharCode(byte), ''));
  }
  return { format: 'mincov-hits', version: 1, hits };
}
