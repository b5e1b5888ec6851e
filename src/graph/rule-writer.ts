import { type Inference, NEVER } from './rules.js';

/** Stands in for a fact whose rule is not written yet. */
export const UNKNOWN = -2;

/** Writes rules one operand at a time, and none where an existing fact says the same. */
export class RuleWriter {
  readonly inference: Inference;
  private readonly operands: number[] = [];
  private length = 0;
  private facts: number;

  constructor(probes: number) {
    this.inference = { probes, rules: [] };
    this.facts = probes;
  }

  add(fact: number): void {
    const isRepeat = this.length > 0 && this.operands[this.length - 1] === fact;
    if (fact !== NEVER && !isRepeat) this.operands[this.length++] = fact;
  }

  discard(): void {
    this.length = 0;
  }

  /** Returns the fact that is the OR of the operands added since the last rule. */
  finish(): number {
    const { length, operands } = this;
    this.length = 0;
    if (length <= 1) return length === 0 ? NEVER : operands[0];
    const { rules } = this.inference;
    rules.push(length);
    for (let at = 0; at < length; at++) rules.push(operands[at]);
    return this.facts++;
  }
}
