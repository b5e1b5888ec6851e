/**
 * Inference, compiled. A *fact* is a yes-or-no answer about the runs. Facts `0 … probes - 1` say whether
 * each probe fired, and each rule defines the next fact as the OR of earlier ones.
 */
export interface Inference {
  probes: number;
  /** One rule after another: the number of operands, then the operands. */
  rules: number[];
}

/** Stands in for the fact of something that no run can reach. */
export const NEVER = -1;

/** Returns 1 or 0 for every fact, given a truthy value for each probe that fired. */
export function evaluateFacts({ probes, rules }: Inference, fired: ArrayLike<unknown>): Uint8Array {
  const facts = new Uint8Array(probes + rules.length);
  for (let probe = 0; probe < probes; probe++) facts[probe] = fired[probe] ? 1 : 0;
  let fact = probes;
  for (let at = 0; at < rules.length; fact++) {
    const end = at + rules[at] + 1;
    for (at++; at < end; at++) facts[fact] |= facts[rules[at]];
  }
  return facts.subarray(0, fact);
}
