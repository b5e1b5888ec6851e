import type { Block, IrModule } from '../../llvm/ir.js';
import { isCall, terminatorOf, textOf } from '../../llvm/operands.js';

/** Per block: 1 unless it runs only to clean up after an exception, or to find its handler. */
export function findOrdinaryBlocks(module: IrModule, blocks: Block[]): Uint8Array {
  const isOrdinary = new Uint8Array(blocks.length);
  const spread = (root: number): void => {
    for (const pending = [root]; pending.length > 0;) {
      const index = pending.pop()!;
      if (isOrdinary[index]) continue;
      isOrdinary[index] = 1;
      const { successors } = blocks[index];
      if (terminatorOf(blocks[index]).opcode === 'invoke') pending.push(successors[0]);
      else for (const successor of successors) pending.push(successor);
    }
  };
  spread(0);
  blocks.forEach(({ instructions }, index) => {
    if (isOrdinary[index]) return;
    if (instructions.some((at) => isCall(at) && textOf(module, at).includes('@__cxa_begin_catch(')))
      spread(index);
  });
  return isOrdinary;
}
