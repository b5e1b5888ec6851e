/**
 * Where probes are kept, and the code that sets them.
 *
 * Each probe has an added mutable global, and is a plain store to it. Where globals run short, the probes of a
 * word share one. That is smaller, but setting a bit costs over twice the time of a store.
 */
import { MincovError } from '../../errors.js';
import { Op } from '../binary/opcodes.js';
import { I32 } from '../binary/types.js';
import type { Writer } from '../binary/writer.js';

/** The limit of the JavaScript API, which all engines share. */
const MAX_GLOBALS = 1_000_000;
/** So many probes are read at a time, as the bits of an `i32`. */
export const WORD = 30;

export const ZEROED_GLOBAL = [I32, 1, Op.I32Const, 0, Op.End];

export class ProbeStore {
  /** How many globals to add. */
  readonly globals: number;
  readonly isShared: boolean;

  constructor(
    readonly probes: number,
    private readonly firstGlobal: number,
    path: string,
  ) {
    this.isShared = firstGlobal + probes > MAX_GLOBALS;
    this.globals = this.isShared ? Math.ceil(probes / WORD) : probes;
    if (firstGlobal + this.globals > MAX_GLOBALS) {
      const cause = `${path} needs ${probes} probes, more than its globals can hold`;
      throw new MincovError('too-large', `${cause}. Try --exits calls or --measure functions.`);
    }
  }

  writeProbe(out: Writer, probe: number): void {
    const global = this.globalOf(probe);
    out.byte(Op.I32Const).constant(this.isShared ? 1 << (probe % WORD) : 1);
    if (this.isShared) out.byte(Op.GlobalGet).unsigned(global).byte(Op.I32Or);
    out.byte(Op.GlobalSet).unsigned(global);
  }

  globalOf(probe: number): number {
    return this.firstGlobal + (this.isShared ? Math.floor(probe / WORD) : probe);
  }
}
