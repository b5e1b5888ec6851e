/** The instructions of a probe. */
import type { IrModule } from '../../llvm/ir.js';
import { probeAddress } from '../runtime/probe-bytes.js';
import type { Form } from './probe-forms.js';
import type { Site } from './unit-graph.js';

const CHARACTER_TYPE = /^!\d+ = !\{!"omnipotent char", (!\d+), i64 0\}/m;
/** Keeps what may trap on its own side of the probe. It makes no machine code. */
const BARRIER = 'fence syncscope("singlethread") seq_cst';

export interface Code {
  lines: string[];
  /** The block in which the code ends, if it starts new ones. */
  lastBlock?: string;
}

export class ProbeCode {
  /** Defines the nodes that the probes refer to. */
  readonly metadata: string;
  private readonly attachments: string;
  private readonly rarely: string;

  constructor(
    { text, metadata }: IrModule,
    /** Whether the probes must keep their order with every access to memory. */
    private readonly isOrdered: boolean,
  ) {
    const [empty, weights, type, tag] = [0, 1, 2, 3].map((nth) => `!${metadata.length + nth}`);
    const nodes = [`${empty} = !{}`, `${weights} = !{!"branch_weights", i32 1, i32 2000}`];
    // As a sibling of `char`, the probes' type aliases nothing of the program's, so it blocks no optimisation.
    const root = CHARACTER_TYPE.exec(text.slice(metadata.find(() => true)))?.[1];
    if (root)
      nodes.push(`${type} = !{!"mincov probe", ${root}, i64 0}`, `${tag} = !{${type}, ${type}, i64 0}`);
    this.metadata = `\n${nodes.join('\n')}\n`;
    this.attachments = `align 1, !nosanitize ${empty}${root ? `, !tbaa ${tag}` : ''}`;
    this.rarely = `!prof ${weights}`;
  }

  write(probe: number, { guard, body }: Site, form: Form): Code {
    const [name, address] = [`mincov.${probe}`, `ptr ${probeAddress(probe)}`];
    // Older versions of ThreadSanitizer overlook `!nosanitize`.
    const isAtomic = body.attributes.includes('sanitize_thread');
    const [atomic, ordering] = isAtomic ? ['atomic ', ' monotonic'] : ['', ''];
    const store = `store ${atomic}${form === 'pinned' ? 'volatile ' : ''}i8 1, ${address}${ordering}, ${this.attachments}`;
    const fire = this.isOrdered ? [BARRIER, store, BARRIER] : [store];
    if (!guard && form !== 'tested') return { lines: fire };

    const done = `label %${name}.done`;
    const lines: string[] = [];
    if (guard) {
      const targets = guard.value ? `label %${name}.arm, ${done}` : `${done}, label %${name}.arm`;
      lines.push(`br i1 ${guard.operand}, ${targets}`, `${name}.arm:`);
    }
    if (form === 'tested') {
      lines.push(
        `%${name}.byte = load atomic i8, ${address} ${isAtomic ? 'monotonic' : 'unordered'}, ${this.attachments}`,
        `%${name}.new = icmp eq i8 %${name}.byte, 0`,
        `br i1 %${name}.new, label %${name}.set, ${done}, ${this.rarely}`,
        `${name}.set:`,
      );
    }
    return { lines: [...lines, ...fire, `br ${done}`, `${name}.done:`], lastBlock: `%${name}.done` };
  }
}
