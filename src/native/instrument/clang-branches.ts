/**
 * The branches of a C or C++ function. Clang names the blocks of each construct, and a branch counts if the
 * source has that construct's keyword or operator at its place. So the tests that the compiler adds stay out,
 * and so do those inside a macro, which all have the place of its name.
 */
import type { Branch } from '../../data/plan.js';
import type { Block } from '../../llvm/ir.js';
import { armsOf, type Decision, type Fork, type Way } from './decisions.js';
import { isAtShortCircuit } from './line-code.js';
import { breaksOfCases } from './lost-jumps.js';
import type { SourcePlace } from './places.js';

const SHORT_CIRCUIT = /^l(and|or)\./;
const STATEMENT = /^(?:(if)\.then|(while|for|do)\.body)\d*$/;

interface Claim {
  decision: Decision;
  targets: string;
  /** Whether the place may be that of a macro which only stands in the condition. */
  isDoubtful: boolean;
}

export class ClangBranches {
  /** By the source and the offset of the keyword or operator. */
  private readonly claims = new Map<string, Claim>();
  /** By target: the ways out of a macro's own `&&` and `||`, which belong to the condition around them. */
  private readonly shortcuts = new Map<number, Way[]>();

  constructor(private readonly blocks: Block[]) {}

  get decisions(): Decision[] {
    return Array.from(this.claims.values(), ({ decision }) => decision);
  }

  addFork(fork: Fork): void {
    if (fork.isSwitch) return this.addSwitch(fork);
    const { block, place } = fork;
    const { successors } = this.blocks[block];
    const names = successors.map((target) => this.blocks[target].name);
    const arms = successors.map((target, slot) => [...this.takeShortcuts(target), { block, slots: [slot] }]);
    const targets = successors.toSorted().join();
    if (names.some((name) => SHORT_CIRCUIT.test(name))) {
      if (isAtShortCircuit(place)) this.claim('binary-expr', place, place.offset, arms, targets);
      else successors.forEach((target, slot) => this.shortcuts.set(target, arms[slot]));
    } else if (names.some((name) => name.startsWith('cond.true'))) {
      this.claim('cond-expr', place, place.code.findQuestionMark(place.offset), arms, targets);
    } else {
      const [, conditional, loop] = STATEMENT.exec(names[0]) ?? STATEMENT.exec(names[1]) ?? [];
      // The test of a `do` stands at the end of the body.
      const at = loop === 'do' ? fork.placeBefore : place;
      const keyword = loop === 'do' ? 'while' : (conditional ?? loop);
      if (at && keyword) this.claim('if', at, at.code.findHeader(at.offset, keyword), arms, targets);
    }
  }

  /** Clang makes a `select` of a `?:` whose arms are constants. `makeArms` gives their nodes. */
  addSelect(place: SourcePlace, makeArms: () => number[]): void {
    const mark = place.code.findQuestionMark(place.offset);
    if (mark === undefined) return;
    const nodes = makeArms();
    this.claim('cond-expr', place, mark, [[nodes[0]], [nodes[1]]], `nodes ${nodes}`);
  }

  private addSwitch(fork: Fork): void {
    const { code, line, offset } = fork.place;
    const { successors } = this.blocks[fork.block];
    // When it optimises, clang sends `case 1: break;` straight to the end.
    const isEnd = ({ name }: Block): boolean => name.startsWith('sw.epilog');
    const arms = armsOf(this.blocks, fork, isEnd);
    const keyword = code.findHeader(offset, 'switch');
    if (arms.length < 2 || keyword === undefined) return;
    const decision = this.claim('switch', fork.place, keyword, arms, '')!;
    const skipsCase = (slot: number): boolean => slot > 0 && isEnd(this.blocks[successors[slot]]);
    const breaks = successors.some((_, slot) => skipsCase(slot)) ? breaksOfCases(code, keyword) : [];
    // Macros and `#if` can make the text disagree.
    if (breaks.length !== successors.length - 1) return;
    decision.linesOfArms = arms.map(([{ slots }]) => {
      const jump = skipsCase(slots[0]) ? breaks[slots[0] - 1] : undefined;
      return jump && code.placeOf(jump, line).line;
    });
  }

  private takeShortcuts(target: number): Way[] {
    const ways = this.shortcuts.get(target) ?? [];
    this.shortcuts.delete(target);
    return ways;
  }

  /** A macro may repeat its argument, and those copies merge. Its own tests come before the one around it. */
  private claim(
    type: Branch['type'],
    { source, code, line, offset }: SourcePlace,
    anchor: number | undefined,
    arms: Way[][],
    targets: string,
  ): Decision | undefined {
    if (anchor === undefined) return undefined;
    const key = `${anchor} ${source.file}`;
    const earlier = this.claims.get(key);
    if (
      earlier?.decision.arms.length === arms.length &&
      (!earlier.isDoubtful || earlier.targets === targets)
    ) {
      earlier.decision.arms.forEach((ways, arm) => ways.push(...arms[arm]));
      return earlier.decision;
    }
    const isDoubtful =
      offset !== anchor && /^(\w+\s*\(|[A-Z_]{2})/.test(code.text.slice(offset, offset + 80));
    const decision = { type, source, ...code.placeOf(anchor, line), arms };
    this.claims.set(key, { decision, targets, isDoubtful });
    return decision;
  }
}
