/** Chooses the functions to cover, and builds their graphs. */
import { printable } from '../compiled/names.js';
import type { ProbeChoices } from '../config/probe-choices.js';
import { MincovError, type Warn, type Warning } from '../errors.js';
import { SOURCE } from '../graph/placement.js';
import { Decoder } from './binary/decoder.js';
import { type Body, readModule, type WasmModule } from './binary/module.js';
import { Op } from './binary/opcodes.js';
import type { Extent } from './binary/reader.js';
import { checkModule } from './binary/validate.js';
import { type CodeItems, isMeasured } from './debug/code-items.js';
import { readDebugInfo } from './debug/read-items.js';
import { isAddedExport } from './export-names.js';
import { Budget } from './flow/budget.js';
import { type FlowContext, FunctionFlow } from './flow/function-flow.js';
import { ItemCursor } from './flow/item-cursor.js';
import { ModuleGraph } from './flow/module-graph.js';
import { moduleFile, type WasmOptions } from './options.js';
import { findSafeOperations } from './traps/safe-operations.js';

export interface CoveredFunction {
  body: Body;
  /** Its nodes in the graph. The first is its entry. */
  blocks: Extent;
  edges: Extent;
}

export interface Analysis {
  module: WasmModule;
  graph: ModuleGraph;
  functions: CoveredFunction[];
  /** Absent for a module without debug information, whose items are its blocks. */
  items?: CodeItems;
  /** The covered functions that the host, or code without probes, can call. */
  entrances: Set<number>;
  /** Whether this engine could check the module. */
  isValidated: boolean;
}

export function analyze(bytes: Uint8Array, options: WasmOptions & ProbeChoices, warn: Warn): Analysis {
  const module = readModule(bytes, options.path);
  if (module.exports.some(({ name }) => isAddedExport(name))) {
    throw new MincovError(
      'already-instrumented',
      `${options.path} is already instrumented. Give the original.`,
    );
  }
  const budget = new Budget(options.path, bytes.length);
  const { items, hasLines, unfound } = readDebugInfo(module, options, budget, warn);
  const ranges = items.ranges.filter(({ item }) => isMeasured(item, options.measure));
  const cursor = new ItemCursor(ranges, budget);
  const context = { graph: new ModuleGraph(), exits: options.exits, cursor, budget };
  if (hasLines && options.measure === 'all') context.graph.forks = new Map();
  const isWanted = hasLines ? undefined : chooseWithoutLines(items.described, options);
  // Inlined functions start in the middle of others, so with lines even `functions` takes whole graphs.
  const entriesOnly = options.measure === 'functions' && !hasLines;

  const functions: CoveredFunction[] = [];
  const callable = new Set(module.escaping);
  for (const body of module.bodies) {
    const hasItems = cursor.enterFunction(body);
    if (isWanted?.(body) ?? hasItems) functions.push(addFunction(module, body, context, entriesOnly));
    else collectCallees(new Decoder(module.input, body), callable);
  }
  const isLeftOut = options.filter?.(moduleFile(options)) === false;
  if (unfound && !hasLines && !isLeftOut) warn(unfoundSources(options.path, unfound));
  const doubt = checkModule(module);
  if (doubt) warn(doubt);
  const entrances = new Set(functions.map(({ body }) => body.index).filter((index) => callable.has(index)));
  const { graph } = context;
  return { module, graph, functions, items: hasLines ? items : undefined, entrances, isValidated: !doubt };
}

/** Any debug information that such a module has is that of system libraries. Ask in the order of the code. */
function chooseWithoutLines(described: Extent[], options: WasmOptions): (body: Body) => boolean {
  if (options.filter?.(moduleFile(options)) === false) return () => false;
  let at = 0;
  return (body) => {
    while (described[at]?.end <= body.start) at++;
    return !(described[at]?.start < body.end);
  };
}

function unfoundSources(module: string, example: string): Warning {
  const cause = `${module} names sources that are not on this machine, such as ${printable(example)}`;
  const remedy = 'If they are yours, run mincov in the folder that holds them, or pass --wasm-system.';
  return {
    code: 'wasm-missing-source',
    message: `${cause}. Their code is left out as a library's. ${remedy}`,
  };
}

function addFunction(
  module: WasmModule,
  body: Body,
  context: FlowContext,
  entryOnly: boolean,
): CoveredFunction {
  const { graph } = context;
  const code = new Decoder(module.input, body);
  const [firstBlock, firstEdge] = [graph.nodes, graph.from.length];
  if (entryOnly) {
    code.skipLocals();
    graph.addEdge(SOURCE, graph.addBlock(code.at, 0));
    graph.addEdge(firstBlock);
    while (!code.done) code.next();
  } else {
    const safe = context.exits === 'anywhere' ? findSafeOperations(module, body) : undefined;
    new FunctionFlow(code, context, safe).build();
  }
  return {
    body,
    blocks: { start: firstBlock, end: graph.nodes },
    edges: { start: firstEdge, end: graph.from.length },
  };
}

function collectCallees(code: Decoder, callees: Set<number>): void {
  for (code.skipLocals(); !code.done;) {
    code.next();
    if (code.op === Op.Call || code.op === Op.ReturnCall) callees.add(code.index);
  }
}
