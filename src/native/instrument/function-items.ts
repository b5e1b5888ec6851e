/** Walks one function, and gives each of its lines and branches the nodes that hold it. */
import type { Subprogram } from '../../llvm/debug-info.js';
import { type Block, type Instruction, NAME } from '../../llvm/ir.js';
import { textOf } from '../../llvm/operands.js';
import { BlockLines } from './block-lines.js';
import { ClangBranches } from './clang-branches.js';
import type { Decision, Way } from './decisions.js';
import { mayLeave } from './exits.js';
import { FunctionFlow } from './function-flow.js';
import type { SourcePlace } from './places.js';
import { RustBranches } from './rust-branches.js';
import { StalePlaces } from './stale-places.js';
import type { Tails } from './tail-calls.js';
import { addEntry, type Unit } from './unit.js';
import type { Body } from './unit-graph.js';
import { findOrdinaryBlocks } from './unwinding.js';

const SELECT = new RegExp(String.raw`^%cond\d* = select (?:\w+ )*?i1 (%${NAME}),`);

/** It calls the plain destructor and frees the object, all at the place of the plain one's header. */
const DELETING_DESTRUCTOR = /^_Z.*D0(B\w+)?Ev$/;

export class FunctionItems {
  private readonly blocks: Block[];
  private readonly flow: FunctionFlow;
  /** The optimiser merges, swaps and removes tests, so none that it leaves is the user's. */
  private readonly branches: ClangBranches | RustBranches | undefined;
  /** By the first block of the body of an `if`: the place of its test. */
  private readonly conditions = new Map<number, SourcePlace>();
  private readonly tails: Tails | undefined;
  private readonly isDeleting: boolean;
  private lastPlace: SourcePlace | undefined;

  constructor(
    private readonly unit: Unit,
    private readonly body: Body,
    private readonly subprogram: Subprogram,
  ) {
    const { module, graph, stage } = unit;
    this.blocks = body.definition.blocks;
    this.isDeleting = subprogram.name.startsWith('~') && DELETING_DESTRUCTOR.test(body.definition.name);
    if (!subprogram.isRust && !/\boptnone\b/.test(body.attributes))
      this.tails = unit.tailCalls.of(body.definition);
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
    const stalePlaces = this.branches instanceof ClangBranches ? new StalePlaces(blocks) : undefined;
    unit.places.startFunction();
    blocks.forEach((block, index) => {
      const head = flow.enterBlock();
      if (index === 0) addEntry(unit, this.subprogram, head);
      const condition = this.conditions.get(index);
      const lines = isOrdinary[index] ? new BlockLines(unit, flow, block, condition, stalePlaces) : undefined;
      this.walkBlock(index, lines);
      // A loop may still be running when its process is killed, or when another thread exits.
      if (unit.exits !== 'explicit' && this.body.loops.of[index]?.header === index) flow.addExit();
    });
    for (const decision of this.branches?.decisions ?? []) this.addDecision(decision);
    flow.finish();
  }

  private walkBlock(index: number, lines: BlockLines | undefined): void {
    const { module, exits, callees } = this.unit;
    const block = this.blocks[index];
    if (this.tails?.blocks.has(block)) return;
    const lastLine = index === 0 && this.subprogram.isRust ? this.lastLineOf(block) : Infinity;
    for (const instruction of block.instructions) {
      const text = textOf(module, instruction);
      const places = lines && this.placesOf(instruction);
      if (places?.length && (places[0].line <= lastLine || instruction.opcode !== 'store')) {
        lines!.visit(instruction, text, places);
        if (this.branches) this.findBranch(index, instruction, text, places[0]);
        this.lastPlace = places[0];
      }
      // Nothing may come between this call and its return.
      if (instruction.opcode === 'call' && text.includes('musttail call ')) return;
      if (mayLeave(instruction, text, exits, callees)) this.flow.addExit();
      if (this.tails?.calls.has(instruction)) return;
    }
  }

  private placesOf(instruction: Instruction): SourcePlace[] {
    const places = this.unit.places.of(instruction);
    return this.isDeleting ? places.filter(({ inlinedAt }) => inlinedAt !== undefined) : places;
  }

  /** At its entry, a Rust function sets up flags and constants under the locations of later statements. */
  private lastLineOf({ instructions }: Block): number {
    const { places } = this.unit;
    const lineOf = (at: Instruction): number =>
      at.opcode === 'store' ? 0 : (places.of(at).at(-1)?.line ?? 0);
    return instructions.reduce((last, at) => Math.max(last, lineOf(at)), 0) || Infinity;
  }

  private findBranch(index: number, instruction: Instruction, text: string, place: SourcePlace): void {
    const { branches, flow } = this;
    const { successors } = this.blocks[index];
    const { opcode } = instruction;
    if (opcode === 'select' && branches instanceof ClangBranches) {
      const operand = SELECT.exec(text)?.[1];
      if (operand) branches.addSelect(place, () => flow.addChoice(instruction, operand));
    } else if (
      (opcode === 'br' || opcode === 'switch') &&
      successors.length > 1 &&
      !text.includes('%cleanup.dest')
    ) {
      branches!.addFork({ block: index, isSwitch: opcode === 'switch', place, placeBefore: this.lastPlace });
      for (const to of successors)
        if (this.blocks[to].name.startsWith('if.then')) this.conditions.set(to, place);
    }
  }

  private addDecision({ source, arms, linesOfArms, ...key }: Decision): void {
    const { items } = this.unit;
    const branch = items.branch(source, { ...key, armCount: arms.length });
    const nodeOf = (way: Way): number =>
      typeof way === 'number' ? way : this.flow.edgeNode(way.block, way.slots);
    arms.forEach((ways, arm) => {
      const nodes = ways.map(nodeOf);
      branch.arms[arm].blocks.push(...nodes);
      const line = linesOfArms?.[arm];
      if (line !== undefined) items.line(source, line).blocks.push(...nodes);
    });
  }
}
