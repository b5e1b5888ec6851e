import { SINK, SOURCE } from '../../graph/placement.js';

/** The position after a jump, which nothing reaches. */
export const NOWHERE = -1;

/** In `blockOf`, marks a node where paths meet but no item stands, so that it can hold no probe. */
export const JOIN = -1;

/** Builds one graph for a whole file: blocks of items and joins, between the planner's source and sink. */
export class Flow {
  /** The node that the next edge leaves from. */
  current: number = SOURCE;
  blocks = 2;
  /** Per node: its block number, or `JOIN`. */
  readonly blockOf: number[] = [SOURCE, SINK];
  /** A linked list of edges per node; -1 ends it. */
  readonly firstEdge: number[] = [-1, -1];
  readonly nextEdge: number[] = [];
  readonly target: number[] = [];

  /** Whether an item here runs exactly when the current block does, and so can be part of it. */
  get continuesBlock(): boolean {
    const { current } = this;
    return current > SINK && this.firstEdge[current] < 0 && this.blockOf[current] !== JOIN;
  }

  startBlock(): void {
    this.enter(this.addNode(this.blocks++));
  }

  join(): number {
    return this.addNode(JOIN);
  }

  makeBlock(join: number): void {
    this.blockOf[join] = this.blocks++;
  }

  /** The one node that `node` leads to, or `NOWHERE`. */
  onlySuccessor(node: number): number {
    const edge = this.firstEdge[node];
    return edge >= 0 && this.nextEdge[edge] < 0 ? this.target[edge] : NOWHERE;
  }

  isExit(node: number): boolean {
    for (let edge = this.firstEdge[node]; edge >= 0; edge = this.nextEdge[edge]) {
      if (this.target[edge] === SINK) return true;
    }
    return false;
  }

  /** Adds a path from here to `node`; the run may also go on from here. */
  branchTo(node: number): void {
    const { current } = this;
    if (current === NOWHERE) return;
    this.nextEdge.push(this.firstEdge[current]);
    this.firstEdge[current] = this.target.push(node) - 1;
  }

  jumpTo(node: number): void {
    this.branchTo(node);
    this.current = NOWHERE;
  }

  /** Goes on at `node`, which the run also reaches from here. */
  enter(node: number): void {
    this.branchTo(node);
    this.current = node;
  }

  /** Goes on at `node`, which the run does not reach from here. */
  moveTo(node: number): void {
    this.current = node;
  }

  private addNode(block: number): number {
    this.firstEdge.push(-1);
    return this.blockOf.push(block) - 1;
  }
}
