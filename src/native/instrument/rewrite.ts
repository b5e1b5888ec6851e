/** Splices probes into the text of a module. New values and blocks have names, so no number changes. */
import { type Block, IrError, type IrModule, NAME } from '../../llvm/ir.js';
import { terminatorOf, textOf } from '../../llvm/operands.js';
import { jumpsOf } from '../../llvm/read-body.js';
import type { Code } from './probe-code.js';
import type { Site } from './unit-graph.js';

export interface Probe {
  site: Site;
  code: Code;
}

interface Edit {
  start: number;
  end: number;
  text: string;
}

/** By the block that a `phi` names: those that it must name instead, once for each edge. */
type Origins = Map<string, string[]>;

const PHI_ENTRY = new RegExp(String.raw`(, )?\[ ((?:"[^"]*"|[^"])*?), (%${NAME}) \]`, 'g');

/** The probes within one block must come in the order of its instructions. */
export function rewrite(module: IrModule, probes: Probe[], ending: string): string {
  const byBlock = new Map<Block, Probe[]>();
  for (const probe of probes) {
    const block = probe.site.body.definition.blocks[probe.site.block];
    if (!byBlock.get(block)?.push(probe)) byBlock.set(block, [probe]);
  }
  const rewriter = new Rewriter(module);
  for (const [block, own] of byBlock) rewriter.addProbes(block, own);
  return rewriter.finish(ending);
}

class Rewriter {
  private readonly edits: Edit[] = [];
  private readonly originsOf = new Map<Block, Origins>();
  private edgeBlocks = 0;

  constructor(private readonly module: IrModule) {}

  addProbes(block: Block, probes: Probe[]): void {
    let lastBlock = block.operand;
    for (const { site, code } of probes) {
      if (site.slots) continue;
      this.edits.push({ start: site.offset, end: site.offset, text: `${code.lines.join('\n  ')}\n  ` });
      lastBlock = code.lastBlock ?? lastBlock;
    }
    const onEdges = probes.filter(({ site }) => site.slots);
    if (onEdges.length === 0 && lastBlock === block.operand) return;
    const origins: (string | undefined)[] = block.successors.map(() => lastBlock);
    if (onEdges.length > 0) this.splitEdges(block, onEdges, origins);
    const { blocks } = probes[0].site.body.definition;
    origins.forEach((origin, slot) => this.addOrigin(blocks[block.successors[slot]], block, origin));
  }

  finish(ending: string): string {
    for (const [block, origins] of this.originsOf) this.mendPhis(block, origins);
    const { text } = this.module;
    const parts: string[] = [];
    let copied = 0;
    for (const edit of this.edits.sort((one, other) => one.start - other.start)) {
      parts.push(text.slice(copied, edit.start), edit.text);
      copied = edit.end;
    }
    parts.push(text.slice(copied), ending);
    return parts.join('');
  }

  /** The edges that share a probe become one edge out of its block. */
  private splitEdges(block: Block, probes: Probe[], origins: (string | undefined)[]): void {
    const jumps = jumpsOf(this.module.text, terminatorOf(block));
    for (const { site, code } of probes) {
      const label = `mincov.edge.${this.edgeBlocks++}`;
      const slots = site.slots!;
      for (const slot of slots) {
        const { offset, operand } = jumps[slot];
        this.edits.push({ start: offset, end: offset + operand.length, text: `%${label}` });
        origins[slot] = undefined;
      }
      origins[slots[0]] = code.lastBlock ?? `%${label}`;
      const lines = [`\n${label}:`, ...code.lines, `br label ${jumps[slots[0]].operand}`];
      this.edits.push({ start: site.offset, end: site.offset, text: lines.join('\n  ') });
    }
  }

  private addOrigin(target: Block, from: Block, origin: string | undefined): void {
    if (origin === undefined || target.instructions[0].opcode !== 'phi') return;
    const origins: Origins = this.originsOf.get(target) ?? new Map();
    this.originsOf.set(target, origins);
    if (!origins.get(from.operand)?.push(origin)) origins.set(from.operand, [origin]);
  }

  private mendPhis({ instructions }: Block, origins: Origins): void {
    for (const phi of instructions) {
      if (phi.opcode !== 'phi') return;
      const mended = new Set<string>();
      const text = textOf(this.module, phi).replace(PHI_ENTRY, (entry, comma = '', value, from: string) => {
        if (!origins.has(from)) return entry;
        if (mended.has(from)) return '';
        mended.add(from);
        return (
          comma +
          origins
            .get(from)!
            .map((origin) => `[ ${value}, ${origin} ]`)
            .join(', ')
        );
      });
      if (mended.size < origins.size) throw new IrError(phi.start, 'this phi has an unknown form');
      this.edits.push({ start: phi.start, end: phi.end, text });
    }
  }
}
