/** Chooses the functions of a module to cover, and builds their graph and their items. */
import { Items } from '../../compiled/items.js';
import { Sources } from '../../compiled/sources.js';
import { DebugInfo, type Subprogram } from '../../llvm/debug-info.js';
import { IrError, type IrFunction, type IrModule } from '../../llvm/ir.js';
import { attributesOf, debugNodeOf } from '../../llvm/operands.js';
import { readModule } from '../../llvm/read-module.js';
import { Callees } from './callees.js';
import { TailCalls } from './tail-calls.js';
import { FunctionItems } from './function-items.js';
import { readableNames } from './function-names.js';
import { findLoops } from './loops.js';
import type { IrSettings } from './options.js';
import { Places } from './places.js';
import type { Unit } from './unit.js';
import { UnitGraph } from './unit-graph.js';
import { addUnused, mayLackFunctions } from './unused-functions.js';

/** A naked function may hold nothing but assembly, and `no_profile_instrument_function` asks for no probes. */
const UNTOUCHABLE = /\b(naked|noprofile)\b/;
const FUNCLET_PADS = new Set(['catchswitch', 'catchpad', 'cleanuppad']);

export function analyze(module: IrModule, settings: IrSettings): Unit {
  const { root, path, filter, stage, emitEverything } = settings;
  const sources = new Sources({ root, path, filter });
  const unit = findItems(module, sources, settings);
  if (stage === 'optimized') dropMovableLines(unit);
  const fuller = stage === 'source' && emitEverything && mayLackFunctions(unit, settings) && emitEverything();
  if (fuller) {
    const unused = readModule(fuller);
    for (const [name, { blocks }] of module.functions) if (blocks.length > 0) unused.functions.delete(name);
    addUnused(unit.items, findItems(unused, sources, settings).items);
  }
  return unit;
}

function findItems(module: IrModule, sources: Sources, { stage, exits }: IrSettings): Unit {
  const debugInfo = new DebugInfo(module);
  const places = new Places(debugInfo, sources);
  const [callees, graph, items] = [new Callees(module), new UnitGraph(), new Items()];
  const unit: Unit = {
    module,
    stage,
    exits,
    places,
    callees,
    tailCalls: new TailCalls(module),
    graph,
    items,
    bodies: [],
    entries: new Map(),
    fixedLines: new Set(),
  };
  const symbols = new Map<Subprogram, string>();
  for (const definition of module.functions.values()) {
    const node = definition.blocks.length > 0 ? debugNodeOf(definition.tail) : undefined;
    if (node === undefined) continue;
    const { subprogram } = debugInfo.scope(node);
    if (!places.file(subprogram.file) && !holdsReportedCode(unit, definition, subprogram)) continue;
    const attributes = attributesOf(module, definition);
    if (UNTOUCHABLE.test(attributes)) continue;
    refuseFunclets(definition);
    symbols.set(subprogram, definition.name);
    const body = { definition, attributes, loops: findLoops(definition.blocks) };
    unit.bodies.push(body);
    new FunctionItems(unit, body, subprogram).collect();
  }
  addFunctions(unit, symbols);
  return unit;
}

/** By inlining, or as a generated parser holds the actions of its grammar. A library's templates hold none. */
function holdsReportedCode({ places, stage }: Unit, { blocks }: IrFunction, subprogram: Subprogram): boolean {
  if (stage === 'source' && !subprogram.isRust && subprogram.file?.filename.startsWith('/usr/')) return false;
  places.startFunction();
  return blocks.some(({ instructions }) => instructions.some((at) => places.of(at).length > 0));
}

function refuseFunclets({ name, blocks }: IrFunction): void {
  const block = blocks.find(({ instructions }) =>
    instructions.some(({ opcode }) => FUNCLET_PADS.has(opcode)),
  );
  if (block) throw new IrError(block.offset, `${name} handles exceptions as Windows and WebAssembly do`);
}

function addFunctions({ entries, places, items }: Unit, symbols: Map<Subprogram, string>): void {
  const written = [...entries.keys()].filter(
    (it) => it.line > 0 && !it.isArtificial && places.file(it.file) && !places.isGenerated(it),
  );
  const names = readableNames(
    written.map((it) => ({ symbol: it.linkageName ?? symbols.get(it) ?? it.name, plain: it.name })),
  );
  written.forEach((subprogram, at) => {
    const { blocks } = items.function(places.file(subprogram.file)!.source, subprogram.line, names[at]);
    for (const node of entries.get(subprogram)!) blocks.push(node);
  });
}

/** That the code left of a line did not run says nothing, if the optimiser was free to move it. */
function dropMovableLines({ items, fixedLines }: Unit): void {
  for (const { lines } of items.bySource.values())
    for (const [line, item] of lines) if (!fixedLines.has(item)) lines.delete(line);
}
