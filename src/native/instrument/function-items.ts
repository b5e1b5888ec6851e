/** Walks one function, and gives each of its lines and branches the nodes that hold it. */
import type { Item, Items } from '../../compiled/items.js';
import type { Stage } from '../../config/probe-choices.js';
import type { Exits } from '../../data/plan.js';
import type { Subprogram } from '../../llvm/debug-info.js';
import { type Block, type Instruction, type IrModule, NAME } from '../../llvm/ir.js';
import { terminatorOf, textOf } from '../../llvm/operands.js';
import type { Callees } from './callees.js';
import { ClangBranches } from './clang-branches.js';
import type { Decision, Way } from './decisions.js';
import { mayLeave } from './exits.js';
import { FunctionFlow } from './function-flow.js';
import { isWrittenCode, staysInPlace } from './line-code.js';
import type { Places, SourcePlace } from './places.js';
import { RustBranches } from './rust-branches.js';
import type { Body, UnitGraph } from './unit-graph.js';
import { findOrdinaryBlocks } from './unwinding.js';

export interface Unit {
  module: IrModule;
  stage: Stage;
  exits: Exits;
  places: Places;
  callees: Callees;
  graph: UnitGraph;
  items: Items;
  /** The nodes that show that a function ran: its entry, and the code of its inlined copies. */
  entries: Map<Subprogram, number[]>;
}

const SELECT = new RegExp(String.raw`^%cond\d* = select (?:\w+ )*?i1 (%${NAME}),`);

export class FunctionItems {
  private readonly blocks: Block[];
  private readonly flow: FunctionFlow;
  private readonly branches: ClangBranches | RustBranches | undefined;
  /** The lines of the current block so far. */
  private readonly seen = new Set<Item>();
  private lastPlace: SourcePlace | undefined;

  constructor(
    private readonly unit: Unit,
    private readonly body: Body,
    private readonly subprogram: Subprogram,
  ) {
    const { module, graph, stage } = unit;
    this.blocks = body.definition.blocks;
    // Splitting a coroutine needs its paths from a suspension to the return to stay empty.
    this.flow = new FunctionFlow(graph, body, /\bpresplitcoroutine\b/.test(body.attributes));
    if (stage === 'source')
      this.branches = subprogram.isRust
        ? new RustBranches(module, this.blocks)
        : new ClangBranches(this.blocks);
  }

  collect(): void {
    const { unit, flow, blocks } = this;
    const isOrdinary = findOrdinaryBlocks(unit.module, blocks);
    unit.places.startFunction();
    blocks.forEach((_, index) => {
      const head = flow.enterBlock();
      if (index === 0) this.addEntry(this.subprogram, head);
      // A loop may still be running when its process is killed, or when another thread exits.
      const isExit = unit.exits !== 'explicit' && this.body.loops.of[index]?.header === index;
      this.walkBlock(index, isOrdinary[index] === 1);
      if (isExit) flow.addExit();
    });
    for (const decision of this.branches?.decisions ?? []) this.addDecision(decision);
    flow.finish();
  }

  private walkBlock(index: number, hasItems: boolean): void {
    const { module, exits, callees } = this.unit;
    const block = this.blocks[index];
    const lastLine = index === 0 && this.subprogram.isRust ? this.lastLineOf(block) : Infinity;
    this.seen.clear();
    for (const instruction of block.instructions) {
      const text = textOf(module, instruction);
      const places = hasItems ? this.unit.places.of(text) : [];
      const isEarly = instruction.opcode === 'store' && places.length > 0 && places[0].line > lastLine;
      if (places.length > 0 && !isEarly) this.visit(index, instruction, text, places);
      // Nothing may come between this call and its return.
      if (instruction.opcode === 'call' && text.includes('musttail call ')) return;
      if (mayLeave(instruction, text, exits, callees)) this.flow.addExit();
    }
  }

  /** At its entry, a Rust function sets up flags and constants under the locations of later statements. */
  private lastLineOf({ instructions }: Block): number {
    const { module, places } = this.unit;
    const lineOf = (at: Instruction): number => places.of(textOf(module, at)).at(-1)?.line ?? 0;
    return (
      instructions.reduce((last, at) => (at.opcode === 'store' ? last : Math.max(last, lineOf(at))), 0) ||
      Infinity
    );
  }

  private visit(index: number, instruction: Instruction, text: string, places: SourcePlace[]): void {
    const { unit, flow, seen } = this;
    const block = this.blocks[index];
    const counts = unit.stage === 'source' ? isWrittenCode : staysInPlace;
    for (const place of places) {
      if (!counts(block, instruction, text, place)) continue;
      if (place.inlinedAt !== undefined) this.addEntry(place.subprogram, flow.nodeAt(instruction));
      const item = unit.items.line(place.source, place.line);
      if (!seen.has(item)) item.blocks.push(flow.nodeAt(instruction));
      seen.add(item);
    }
    if (this.branches) this.findBranch(index, instruction, text, places[0]);
    this.lastPlace = places[0];
  }

  private findBranch(index: number, instruction: Instruction, text: string, place: SourcePlace): void {
    const { branches, flow } = this;
    const block = this.blocks[index];
    const { opcode } = instruction;
    if (opcode === 'select' && branches instanceof ClangBranches) {
      const operand = SELECT.exec(text)?.[1];
      if (operand) branches.addSelect(place, () => flow.addChoice(instruction, operand));
    } else if (instruction === terminatorOf(block) && (opcode === 'br' || opcode === 'switch')) {
      if (block.successors.length < 2 || text.includes('%cleanup.dest')) return;
      branches!.addFork({ block: index, isSwitch: opcode === 'switch', place, placeBefore: this.lastPlace });
    }
  }

  private addEntry(subprogram: Subprogram, node: number): void {
    const nodes = this.unit.entries.get(subprogram);
    if (!nodes) this.unit.entries.set(subprogram, [node]);
    else if (nodes.at(-1) !== node) nodes.push(node);
  }

  private addDecision({ source, arms, ...key }: Decision): void {
    const branch = this.unit.items.branch(source, { ...key, armCount: arms.length });
    const nodeOf = (way: Way): number =>
      typeof way === 'number' ? way : this.flow.edgeNode(way.block, way.slots);
    arms.forEach((ways, arm) => branch.arms[arm].blocks.push(...ways.map(nodeOf)));
  }
}
