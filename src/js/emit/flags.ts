/** A *flag* is the variable that a probe sets. */
import type { SourceType } from '../options.js';

/**
 * Jest lets only names that start with `cov` into mock factories. The rest comes from the plan's id, so
 * that it clashes with nothing in this file, nor, for scripts, with the other scripts of a page.
 */
export function namePrefix(planId: string, sourceType: SourceType): string {
  const digits = Number.parseInt(planId.slice(0, 12), 16).toString(36);
  return `cov${digits.slice(sourceType === 'script' ? -8 : -4)}_`;
}

const DIGITS = [...'0123456789abcdefghijklmnopqrstuvwxyz'];

/** The prefix and each flag's number in base 36. `toString(36)` for each would be several times as slow. */
function nameFlags(prefix: string, count: number): string[] {
  const names: string[] = [];
  for (let high = 0; names.length < count; high++) {
    const stem = high === 0 ? prefix : prefix + high.toString(DIGITS.length);
    for (let low = 0; low < DIGITS.length && names.length < count; low++) names.push(stem + DIGITS[low]);
  }
  return names;
}

/** An eighth bit would take three digits, which costs more text than it saves. */
const COMPACT_BITS = 7;

export class Flags {
  readonly names: string[];
  private readonly probesEach: number;

  constructor(
    readonly prefix: string,
    readonly probes: number,
    readonly isCompact: boolean,
  ) {
    this.probesEach = isCompact ? COMPACT_BITS : 1;
    this.names = nameFlags(prefix, Math.ceil(probes / this.probesEach));
  }

  /** The number of the probe's flag. */
  flagOf(probe: number): number {
    return Math.floor(probe / this.probesEach);
  }

  /** A flag is undefined until it is set. Zero is the one value that V8 stores in one instruction. */
  store(probe: number): string {
    if (!this.isCompact) return `${this.names[probe]}=0`;
    return `${this.names[this.flagOf(probe)]}|=${1 << (probe % COMPACT_BITS)}`;
  }

  /** An expression for whether probe number `probe` fired, given the flags' `values`. */
  test(values: string, probe: string): string {
    if (!this.isCompact) return `${values}[${probe}]!==void 0`;
    return `${values}[${probe}/${COMPACT_BITS}|0]>>${probe}%${COMPACT_BITS}&1`;
  }
}
