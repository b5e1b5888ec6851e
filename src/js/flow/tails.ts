/**
 * Takes probes off the paths that need none. In `if (rare) f(); g();` the block of `g()` needs a probe only
 * because `f()` may throw. At the end of that arm, its *tail*, the probe tells as much and runs less often.
 */
import type { Site } from '../sites.js';
import { type Flow, JOIN, NOWHERE } from './flow.js';

interface Tail {
  node: number;
  site: Site | undefined;
}

/** Where the arms of an `if` meet again. */
export class Meeting {
  /** Whether an arm ends in a block that cannot but get here. */
  hasSureArm = false;
  /** Those of the other arms. */
  readonly tails: Tail[] = [];

  constructor(readonly node: number) {}
}

export class Tails {
  private readonly candidates: Meeting[] = [];

  constructor(private readonly flow: Flow) {}

  /** Leads from here to the meeting. `site` is where the arm's last probe could go. */
  endArm(meeting: Meeting, site: Site | undefined): void {
    const { flow } = this;
    const inner = this.candidates.at(-1);
    if (inner?.node === flow.current && flow.firstEdge[inner.node] < 0) {
      meeting.hasSureArm = true;
      meeting.tails.push(...inner.tails);
    } else if (flow.continuesBlock) {
      meeting.hasSureArm = true;
    } else if (flow.current !== NOWHERE) {
      flow.enter(flow.join());
      meeting.tails.push({ node: flow.current, site });
    }
    flow.jumpTo(meeting.node);
  }

  /** With two tails, a second probe would be the price. */
  goOnFrom(meeting: Meeting): void {
    this.flow.moveTo(meeting.node);
    if (meeting.hasSureArm && meeting.tails.length <= 1) this.candidates.push(meeting);
  }

  /** The tails whose meetings lead straight to an exit block, which could not be inferred without them. */
  worthProbing(): { node: number; site: Site; joinedBlock: number }[] {
    const { flow } = this;
    return this.candidates.flatMap(({ node, tails: [tail] }) => {
      const next = flow.onlySuccessor(node);
      const isWorthIt = tail?.site && next !== NOWHERE && flow.blockOf[next] !== JOIN && flow.isExit(next);
      return isWorthIt ? [{ node: tail.node, site: tail.site!, joinedBlock: flow.blockOf[next] }] : [];
    });
  }
}
