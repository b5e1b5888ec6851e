/**
 * The *reach* of a value is how many bytes are known to lie in memory from that address on. A memory never
 * shrinks, so an access that succeeded proves a reach for as long as its local keeps the value.
 */

/** By local. Absent where no run gets. */
export type Reaches = Map<number, number> | undefined;

/** Each branch copies the state, so only the latest locals are kept. */
const MAX_LOCALS = 32;

export function setReach(reaches: Reaches, local: number, reach: number): void {
  reaches?.delete(local);
  if (!reaches || reach <= 0) return;
  reaches.set(local, reach);
  if (reaches.size > MAX_LOCALS) reaches.delete(reaches.keys().next().value!);
}

/** What holds on both ways. May change `into`, and never shares `other`. */
export function meet(into: Reaches, other: Reaches): Reaches {
  if (!other) return into;
  if (!into) return new Map(other);
  for (const [local, reach] of into) {
    const least = other.get(local) ?? 0;
    if (least === 0) into.delete(local);
    else if (least < reach) into.set(local, least);
  }
  return into;
}
