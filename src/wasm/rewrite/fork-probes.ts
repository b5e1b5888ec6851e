import { Op } from '../binary/opcodes.js';
import { NO_RESULT } from '../binary/types.js';
import type { Writer } from '../binary/writer.js';
import type { Support } from './support.js';

/**
 * Fires the probe of the edge that a fork is about to take, by switching on a copy of its operand. That leaves
 * the fork as it is, whatever values its labels take. The last case is the default.
 */
export function writeForkProbes(out: Writer, probeOfCase: (number | undefined)[], support: Support): void {
  const probes = [...new Set(probeOfCase)].filter((probe) => probe !== undefined);
  const labels = new Map<number | undefined, number>(probes.map((probe, label) => [probe, label]));
  out.byte(Op.GlobalSet).unsigned(support.scratchGlobal);
  for (let label = 0; label <= probes.length; label++) out.append([Op.Block, NO_RESULT]);
  out.byte(Op.GlobalGet).unsigned(support.scratchGlobal);
  out.byte(Op.BrTable).unsigned(probeOfCase.length - 1);
  for (const probe of probeOfCase) out.unsigned(labels.get(probe) ?? probes.length);
  probes.forEach((probe, label) => {
    support.store.writeProbe(out.byte(Op.End), probe);
    if (label < probes.length - 1) out.byte(Op.Br).unsigned(probes.length - 1 - label);
  });
  out.append([Op.End, Op.GlobalGet]).unsigned(support.scratchGlobal);
}
