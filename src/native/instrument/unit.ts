import type { Item, Items } from '../../compiled/items.js';
import type { Stage } from '../../config/probe-choices.js';
import type { Exits } from '../../data/plan.js';
import type { Subprogram } from '../../llvm/debug-info.js';
import type { IrModule } from '../../llvm/ir.js';
import type { Callees } from './callees.js';
import type { Places } from './places.js';
import type { TailCalls } from './tail-calls.js';
import type { Body, UnitGraph } from './unit-graph.js';

/** A module, and what has been found in it. */
export interface Unit {
  module: IrModule;
  stage: Stage;
  exits: Exits;
  places: Places;
  callees: Callees;
  tailCalls: TailCalls;
  graph: UnitGraph;
  items: Items;
  /** The functions that have nodes. */
  bodies: Body[];
  /** The nodes that show that a function ran: its entry, and the code of its inlined copies. */
  entries: Map<Subprogram, number[]>;
  /** After the optimiser: the lines that have kept a call or a store. */
  fixedLines: Set<Item>;
}

export function addEntry({ entries }: Unit, subprogram: Subprogram, node: number): void {
  const nodes = entries.get(subprogram);
  if (!nodes) entries.set(subprogram, [node]);
  else if (nodes.at(-1) !== node) nodes.push(node);
}
