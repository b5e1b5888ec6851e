import { type Inference, NEVER } from './rules.js';

/** Stands in for a fact whose rule is not written yet. */
export const UNKNOWN = -2;

/** Writes rules one operand at a time, and none where an existing fact says the same. */
export class RuleWriter {
  private buffer = new Int32Array(16);
  /** Where the open rule's count will go, and where its next operand will. */
  private ruleStart = 0;
  private end = 1;
  private facts: number;

  constructor(private readonly probes: number) {
    this.facts = probes;
  }

  add(fact: number): void {
    const isRepeat = this.end > this.ruleStart + 1 && this.buffer[this.end - 1] === fact;
    if (fact === NEVER || isRepeat) return;
    if (this.end >= this.buffer.length) {
      const full = this.buffer;
      this.buffer = new Int32Array(4 * full.length);
      this.buffer.set(full);
    }
    this.buffer[this.end++] = fact;
  }

  discard(): void {
    this.end = this.ruleStart + 1;
  }

  /** Returns the fact that is the OR of the operands added since the last rule. */
  finish(): number {
    const operands = this.end - this.ruleStart - 1;
    if (operands <= 1) {
      this.discard();
      return operands === 0 ? NEVER : this.buffer[this.end];
    }
    this.buffer[this.ruleStart] = operands;
    this.ruleStart = this.end++;
    return this.facts++;
  }

  toInference(): Inference {
    return { probes: this.probes, rules: toArray(this.buffer.subarray(0, this.ruleStart)) };
  }
}

/** Several times as fast as `Array.from`, because it never grows the array. */
export function toArray(values: Int32Array): number[] {
  const result: number[] = [];
  result.length = values.length;
  for (let at = 0; at < values.length; at++) result[at] = values[at];
  return result;
}
