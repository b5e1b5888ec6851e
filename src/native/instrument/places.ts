/** Leads from debug locations to places in the sources that are reported. */
import type { Place } from '../../compiled/items.js';
import { readIfFile, type Source, type Sources } from '../../compiled/sources.js';
import type { DebugFile, DebugInfo, Subprogram } from '../../llvm/debug-info.js';
import type { Instruction } from '../../llvm/ir.js';
import { SourceCode } from './source-code.js';

export interface ReportedFile {
  source: Source;
  code: SourceCode;
}

export interface SourcePlace extends Place, ReportedFile {
  /** In `code`. */
  offset: number;
  subprogram: Subprogram;
  /** The node of the call's location, in inlined code. */
  inlinedAt?: number;
}

const NOWHERE: SourcePlace[] = [];

export class Places {
  private readonly files = new Map<DebugFile | undefined, ReportedFile | undefined>([[undefined, undefined]]);
  private readonly codes = new Map<Source, SourceCode>();
  private readonly generated = new Map<Subprogram, boolean>();
  private readonly byNode = new Map<number, SourcePlace[]>();

  constructor(
    private readonly debugInfo: DebugInfo,
    private readonly sources: Sources,
  ) {}

  /** Those that have been asked for so far. */
  get reportedFiles(): ReportedFile[] {
    return Array.from(this.codes, ([source, code]) => ({ source, code }));
  }

  /** The place of the instruction, then those of the calls that it was inlined at. */
  of({ location: node }: Instruction): SourcePlace[] {
    if (node === undefined) return NOWHERE;
    let places = this.byNode.get(node);
    if (!places) this.byNode.set(node, (places = this.find(node)));
    return places;
  }

  /** Locations belong to one function, so those of the last are of no more use. */
  startFunction(): void {
    this.byNode.clear();
  }

  file(file: DebugFile | undefined): ReportedFile | undefined {
    if (!this.files.has(file)) {
      const source = this.sources.find({
        path: file!.filename,
        buildFolder: file!.directory,
        md5: file!.md5,
      });
      this.files.set(file, source && { source, code: this.codeOf(source) });
    }
    return this.files.get(file);
  }

  private find(first: number): SourcePlace[] {
    const places: SourcePlace[] = [];
    for (let node: number | undefined = first; node !== undefined;) {
      const location = this.debugInfo.location(node);
      const { line, column, subprogram, inlinedAt } = location;
      const file = line > 0 ? this.file(location.file) : undefined;
      if (file && !this.isGenerated(subprogram, line)) {
        const { source, code } = file;
        places.push({ source, code, line, column, offset: code.offsetOf(location), subprogram, inlinedAt });
      }
      node = inlinedAt;
    }
    return places;
  }

  /** Whether the compiler wrote this line of this function, or the function itself. */
  isGenerated(subprogram: Subprogram, line = subprogram.line): boolean {
    const { isThunk, isArtificial, isRust } = subprogram;
    // An implicit constructor stands at its class, but the default values of members are the user's.
    if (!isRust) return isThunk || (isArtificial && line === subprogram.line && !isOutlined(subprogram));
    if (!this.generated.has(subprogram)) {
      const code = this.file(subprogram.file)?.code;
      const text = code?.restOfLine(code.offsetOf({ line: subprogram.line, column: 0 }));
      this.generated.set(subprogram, text !== undefined && isMadeByRustc(subprogram, text));
    }
    return this.generated.get(subprogram)!;
  }

  private codeOf(source: Source): SourceCode {
    if (!this.codes.has(source))
      this.codes.set(source, new SourceCode(readIfFile(source.file) ?? Buffer.of()));
    return this.codes.get(source)!;
  }
}

function isOutlined({ name }: Subprogram): boolean {
  return name.includes('omp_outlined');
}

/** The methods of `#[derive]`, and the `main` and the closures of the test harness. `line` is the declaration's. */
function isMadeByRustc({ name }: Subprogram, line: string): boolean {
  if (name === 'main') return !/\bfn\s+main\b/.test(line);
  return line.startsWith('#[')
    ? !/\bfn\b/.test(line)
    : name.startsWith('{closure') && /^[^|{]*\bfn\b[^|]*$/.test(line);
}
