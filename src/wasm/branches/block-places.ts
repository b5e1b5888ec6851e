/** Where in the source each block's code lies, and which sources were optimised. */
import type { Source } from '../../compiled/sources.js';
import type { CoveredFunction } from '../analyze.js';
import { Decoder } from '../binary/decoder.js';
import type { WasmModule } from '../binary/module.js';
import { Effect, Op } from '../binary/opcodes.js';
import type { PlacedCode } from '../debug/code-items.js';

export interface BlockPlace {
  /** The place of its first instruction that has one, and the first that differs from that. */
  first?: PlacedCode;
  second?: PlacedCode;
  /** The place of its last instruction. */
  last?: PlacedCode;
  /** Whether it ends in `unreachable`. */
  isDeadEnd: boolean;
  /** Whether it calls through Emscripten's wrappers, and so ends in a test for an exception or a `longjmp`. */
  invokes?: boolean;
}

export function isSamePlace(one: PlacedCode | undefined, other: PlacedCode): boolean {
  return one?.line === other.line && one.column === other.column && one.source === other.source;
}

export class BlockPlaces {
  /** Per node of the graph. */
  readonly ofBlock: BlockPlace[] = [];
  /** Sources with code in a function that has `local.tee`, which only optimisers write. */
  private readonly teed = new Set<Source>();
  /** Sources with code in a function that sets a local and at once gets it, which optimisers would fuse. */
  private readonly unfused = new Set<Source>();
  private next = 0;

  /** `placed` is sorted by its start, and `offsets` has the start of each block. */
  constructor(
    private readonly placed: PlacedCode[],
    private readonly offsets: number[],
  ) {}

  isUnoptimised(source: Source): boolean {
    return this.unfused.has(source) && !this.teed.has(source);
  }

  /** Give the functions in the order of the code. */
  read({ input, importedFunctions }: WasmModule, { body, blocks }: CoveredFunction): void {
    const code = new Decoder(input, body);
    const sources = new Set<Source>();
    const signs = new Set<Set<Source>>();
    let [nextBlock, straightSince, justSet] = [blocks.start, body.header, -1];
    let current: BlockPlace | undefined;
    for (code.skipLocals(); !code.done;) {
      code.next();
      const { op, effect } = code;
      if (op === Op.LocalTee) signs.add(this.teed);
      if (op === Op.LocalGet && code.index === justSet) signs.add(this.unfused);
      justSet = op === Op.LocalSet ? code.index : -1;
      if (code.offset === this.offsets[nextBlock]) current = this.ofBlock[nextBlock++] = { isDeadEnd: false };
      if (current && (effect !== Effect.Marker || code.done)) {
        const place = this.placeAt(code.offset, straightSince);
        if (place) sources.add(place.source);
        addInstruction(current, place, op);
        if (op === Op.Call && /^(__)?invoke_/.test(importedFunctions[code.index] ?? ''))
          current.invokes = true;
      }
      if (effect > Effect.Call && op !== Op.Block && op !== Op.Loop) straightSince = code.at;
      if (effect > Effect.Call && effect !== Effect.Marker) current = undefined;
    }
    for (const sign of signs) for (const source of sources) sign.add(source);
  }

  private placeAt(offset: number, straightSince: number): PlacedCode | undefined {
    while (this.placed[this.next]?.end <= offset) this.next++;
    const place = this.placed.at(this.next);
    const holds = place && place.start <= offset && (place.spansBlocks || place.start >= straightSince);
    return holds ? place : undefined;
  }
}

function addInstruction(block: BlockPlace, place: PlacedCode | undefined, op: number): void {
  block.last = place;
  block.isDeadEnd = op === Op.Unreachable;
  block.first ??= place;
  if (place && !isSamePlace(block.first, place)) block.second ??= place;
}
