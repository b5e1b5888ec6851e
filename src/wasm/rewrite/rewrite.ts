/** Splices the probes into a module. Every byte that need not change is copied. */
import { Decoder } from '../binary/decoder.js';
import type { Body, WasmModule } from '../binary/module.js';
import { Reader } from '../binary/reader.js';
import { PREAMBLE, type Section, SECTION_ORDER, SectionId } from '../binary/sections.js';
import { Writer } from '../binary/writer.js';
import { writeForkProbes } from './fork-probes.js';
import type { Site } from './sites.js';
import { buildSupport, type Support } from './support.js';

export interface Edits {
  planId: string;
  probes: number;
  sites: Site[];
  /** The functions that can be called from outside the probed code. */
  entrances: Set<number>;
}

/** Custom sections that hold, or lead to, offsets into the code. */
const STALE = /^(\.debug_|metadata\.code\.|(sourceMappingURL|external_debug_info|build_id)$)/;

export function rewrite(module: WasmModule, edits: Edits): Uint8Array<ArrayBuffer> {
  const support = buildSupport(module, edits.planId, edits.probes);
  const { bytes } = module.input;
  const out = new Writer().append(PREAMBLE);
  const missing = SECTION_ORDER.filter(
    (id) => support.entries.has(id) && !module.sections.some((section) => section.id === id),
  );
  for (const section of module.sections) {
    // A module with probes has a code section, and every section that may be missing precedes that one.
    while (missing.length > 0 && SECTION_ORDER.indexOf(missing[0]) < SECTION_ORDER.indexOf(section.id)) {
      writeSection(out, missing.shift()!, { count: 0, bytes: [] }, support);
    }
    if (section.id === SectionId.Code)
      writeSection(out, section.id, probedBodies(module, edits, support), support);
    else if (support.entries.has(section.id))
      writeSection(out, section.id, entriesOf(module, section), support);
    else if (!STALE.test(section.name)) out.append(bytes.subarray(section.header, section.end));
  }
  return out.bytes.slice();
}

interface Entries {
  count: number;
  bytes: ArrayLike<number>;
}

function entriesOf({ input }: WasmModule, section: Section): Entries {
  const reader = new Reader(input, section);
  return { count: reader.count(), bytes: input.bytes.subarray(reader.at, section.end) };
}

function writeSection(out: Writer, id: SectionId, own: Entries, { entries }: Support): void {
  const added = entries.get(id)!;
  const content = new Writer().unsigned(own.count + added.length).append(own.bytes);
  for (const entry of added) content.append(entry);
  out.byte(id).sized(content.bytes);
}

function probedBodies(module: WasmModule, { sites, entrances }: Edits, support: Support): Entries {
  const { bytes } = module.input;
  const out = new Writer();
  const edited = new Writer();
  let next = 0;
  for (const body of module.bodies) {
    let copied = body.start;
    const copyUpTo = (offset: number): Writer => edited.append(bytes.subarray(copied, (copied = offset)));
    edited.length = 0;
    if (entrances.has(body.index)) copyUpTo(firstInstruction(module, body)).append(support.wakeCheck);
    for (let site; (site = sites[next])?.offset < body.end; next++) {
      if ('probe' in site) support.store.writeProbe(copyUpTo(site.offset), site.probe);
      else writeForkProbes(copyUpTo(site.offset), site.probeOfCase, support);
    }
    out.sized(copyUpTo(body.end).bytes);
  }
  return { count: module.bodies.length, bytes: out.bytes };
}

function firstInstruction({ input }: WasmModule, body: Body): number {
  const decoder = new Decoder(input, body);
  decoder.skipLocals();
  return decoder.at;
}
