/**
 * A file's items as flat lists of numbers, which cost the garbage collector nothing. They come in the
 * order of evaluation with offsets and blocks, and leave in Istanbul's order with positions and facts.
 */
import type { Span } from 'oxc-parser';
import type { Branch } from '../data/plan.js';
import { NO_SPAN, type StoredItems } from '../data/stored-plan.js';
import { buildAdjacency } from '../graph/adjacency.js';
import type { Lines } from './lines.js';

export type BranchId = number & { readonly isBranchId: true };

/** The start of an implicit `else`. */
const NO_OFFSET = -1;

/** The indexes of the offsets, from the lowest offset up. Equal ones keep their order. */
function textOrder(offsets: number[]): number[] {
  const order = offsets.map((_, index) => index);
  const isSorted = offsets.every((offset, index) => index === 0 || offsets[index - 1] <= offset);
  return isSorted ? order : order.sort((a, b) => offsets[a] - offsets[b]);
}

export class ItemRows {
  /** Rows of: block, start, end. */
  private readonly statements: number[] = [];
  private readonly statementOffsets: number[] = [];
  /** Rows of: block, the body's start and end, the declaration's start and end. */
  private readonly functions: number[] = [];
  private readonly functionOffsets: number[] = [];
  private readonly functionNames: (string | undefined)[] = [];
  private readonly branchOffsets: number[] = [];
  private readonly branchEnds: number[] = [];
  private readonly branchTypes: Branch['type'][] = [];
  /** Rows of: block, start, end. */
  private readonly arms: number[] = [];
  private readonly armBranches: BranchId[] = [];

  addStatement(block: number, start: number, end: number, orderOffset: number): void {
    this.statements.push(block, start, end);
    this.statementOffsets.push(orderOffset);
  }

  addFunction(block: number, offset: number, declaration: Span, body: Span, name: string | undefined): void {
    this.functions.push(block, body.start, body.end, declaration.start, declaration.end);
    this.functionOffsets.push(offset);
    this.functionNames.push(name);
  }

  addBranch(type: Branch['type'], start: number, end: number): BranchId {
    this.branchOffsets.push(start);
    this.branchEnds.push(end);
    return (this.branchTypes.push(type) - 1) as BranchId;
  }

  addArm(branch: BranchId, block: number, span: Span | null): void {
    this.arms.push(block, span ? span.start : NO_OFFSET, span ? span.end : NO_OFFSET);
    this.armBranches.push(branch);
  }

  /** `factOf` goes by block. */
  toStored(lines: Lines, factOf: ArrayLike<number>): StoredItems {
    return {
      statements: this.storeStatements(lines, factOf),
      ...this.storeFunctions(lines, factOf),
      ...this.storeBranches(lines, factOf),
    };
  }

  private storeStatements(lines: Lines, factOf: ArrayLike<number>): number[] {
    const stored: number[] = [];
    for (const index of textOrder(this.statementOffsets))
      storeItem(stored, this.statements, 3 * index, lines, factOf);
    return stored;
  }

  private storeFunctions(
    lines: Lines,
    factOf: ArrayLike<number>,
  ): Pick<StoredItems, 'functions' | 'functionNames'> {
    const functions: number[] = [];
    const functionNames = textOrder(this.functionOffsets).map((index, rank) => {
      storeItem(functions, this.functions, 5 * index, lines, factOf);
      lines.pushSpan(functions, this.functions[5 * index + 3], this.functions[5 * index + 4]);
      return this.functionNames[index] ?? `(anonymous_${rank})`;
    });
    return { functions, functionNames };
  }

  private storeBranches(
    lines: Lines,
    factOf: ArrayLike<number>,
  ): Pick<StoredItems, 'branches' | 'branchTypes' | 'arms'> {
    const armRows = this.armBranches.map((_, index) => 3 * index);
    const { start, list } = buildAdjacency(this.branchTypes.length, [this.armBranches, armRows]);
    const branches: number[] = [];
    const branchTypes: Branch['type'][] = [];
    const arms: number[] = [];
    for (const branch of textOrder(this.branchOffsets)) {
      // Hints may have left out every arm.
      if (start[branch] === start[branch + 1]) continue;
      branchTypes.push(this.branchTypes[branch]);
      branches.push(start[branch + 1] - start[branch]);
      lines.pushSpan(branches, this.branchOffsets[branch], this.branchEnds[branch]);
      for (let at = start[branch]; at < start[branch + 1]; at++)
        storeItem(arms, this.arms, list[at], lines, factOf);
    }
    return { branches, branchTypes, arms };
  }
}

function storeItem(
  stored: number[],
  rows: number[],
  at: number,
  lines: Lines,
  factOf: ArrayLike<number>,
): void {
  stored.push(factOf[rows[at]]);
  if (rows[at + 1] === NO_OFFSET) stored.push(...NO_SPAN);
  else lines.pushSpan(stored, rows[at + 1], rows[at + 2]);
}
