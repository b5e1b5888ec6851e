/** How a module's probe bytes are declared and made known to the runtime, `runtime.c`, as LLVM IR. */
import { irString } from './ir-text.js';

/** The sanitizers leave alone a global whose name opens like that of gcov's counters. */
export const PROBE_BYTES = '@__llvm_gcov_ctr.mincov';

/** The operand of `store i8 1, ptr …` that fires this probe. */
export function probeAddress(probe: number): string {
  return `getelementptr inbounds (i8, ptr ${PROBE_BYTES}, i64 ${probe})`;
}

export interface Unit {
  /** The id of the module's plan. */
  id: string;
  probes: number;
  /** Where a program that is started without mincov saves. */
  dataDir: string;
  /** The folder that keeps the plan, beside the object file. */
  planFolder: string;
}

const RECORD = '@__mincov_unit';

/** Completes a module whose code stores to `probeAddress`. A module with no probes is registered too. */
export function declareProbes(ir: string, { id, probes, dataDir, planFolder }: Unit): string {
  // The runtime maps a file over the bytes, so they share no page. Zeros take no room in the binary.
  const page = /^target triple = "x86_64/m.test(ir) ? 4096 : 65536;
  const size = Math.max(1, Math.ceil(probes / page)) * page;
  // Distances, unlike pointers, need no relocation. The layout is that of `struct unit`.
  const distances = [PROBE_BYTES, '@__mincov_data_dir', '@__mincov_plan_folder'].map(
    (target) => `i64 sub (i64 ptrtoint (ptr ${target} to i64), i64 ptrtoint (ptr ${RECORD} to i64))`,
  );
  return `${keepRecord(ir)}
${PROBE_BYTES} = private global [${size} x i8] zeroinitializer, align ${page}
@__mincov_data_dir = ${textConstant(dataDir)}
@__mincov_plan_folder = ${textConstant(planFolder)}
${RECORD} = private constant { [20 x i8], i32, i64, i64, i64 } { [20 x i8] c"${id}", i32 ${probes}, ${distances.join(', ')} }, section "mincov_units", align 8
`;
}

/** Nothing refers to the record, so the optimiser and `--gc-sections` must be told to keep it. */
function keepRecord(ir: string): string {
  const list = /^@llvm\.used = appending global \[(\d+) x ptr\] \[/m;
  const opening = (length: number): string =>
    `@llvm.used = appending global [${length} x ptr] [ptr ${RECORD}`;
  if (list.test(ir)) return ir.replace(list, (_, length) => `${opening(Number(length) + 1)}, `);
  return `${ir}\n${opening(1)}], section "llvm.metadata"`;
}

function textConstant(text: string): string {
  return `private unnamed_addr constant [${Buffer.byteLength(text) + 1} x i8] c${irString(`${text}\0`)}, align 1`;
}
