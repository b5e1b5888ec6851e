/** Debug metadata. A node is parsed when it is first asked for, since most of them describe types. */
import { IrError, type IrModule, unescape } from './ir.js';

export interface DebugFile {
  /** Absolute, or relative to `directory`. */
  filename: string;
  directory: string;
  md5?: string;
}

export interface Subprogram {
  name: string;
  linkageName?: string;
  file?: DebugFile;
  line: number;
  /** Made by the compiler, as an implicit constructor is. */
  isArtificial: boolean;
  isThunk: boolean;
  isRust: boolean;
}

export interface Scope {
  file?: DebugFile;
  subprogram: Subprogram;
}

export interface Location extends Scope {
  /** From 1, and the column in bytes. 0 stands for none. */
  line: number;
  column: number;
  /** The node of the call's location, in inlined code. */
  inlinedAt?: number;
}

const LOCATION =
  /!\d+ = (?:distinct )?!DILocation\(line: (\d+)(?:, column: (\d+))?, scope: !(\d+)(?:, inlinedAt: !(\d+))?/y;
const FIELD = /(\w+): (?:"([^"]*)"|!?([^,)]*))/g;

type Fields = Record<string, string | undefined>;

export class DebugInfo {
  private readonly scopes = new Map<number, Scope>();
  private readonly files = new Map<string, DebugFile>();
  private readonly rustUnits = new Map<string | undefined, boolean>();

  constructor(private readonly module: IrModule) {}

  location(node: number): Location {
    LOCATION.lastIndex = this.offsetOf(node);
    const match = LOCATION.exec(this.module.text);
    if (!match) throw new IrError(this.offsetOf(node), `!${node} is no location`);
    const { file, subprogram } = this.scope(Number(match[3]));
    const inlinedAt = match[4] === undefined ? undefined : Number(match[4]);
    return { file, subprogram, line: Number(match[1]), column: Number(match[2] ?? 0), inlinedAt };
  }

  /** Lexical blocks can nest thousands deep, as in a chain of `else if`, so this does not recurse. */
  scope(node: number): Scope {
    const inner: [node: number, file: DebugFile | undefined][] = [];
    let at = node;
    while (!this.scopes.has(at)) {
      if (inner.length > this.module.metadata.length)
        throw new IrError(this.offsetOf(node), `the scope !${node} lies within itself`);
      const fields = this.fields(at);
      const file = this.file(fields.file);
      if (fields.kind === 'DISubprogram') {
        this.scopes.set(at, { file, subprogram: this.toSubprogram(fields, file) });
      } else {
        inner.push([at, file]);
        at = Number(fields.scope);
      }
    }
    const { subprogram } = this.scopes.get(at)!;
    for (const [block, file] of inner) this.scopes.set(block, { file: file ?? subprogram.file, subprogram });
    return this.scopes.get(node)!;
  }

  private toSubprogram(fields: Fields, file: DebugFile | undefined): Subprogram {
    const { name = '', linkageName, line = 0, flags = '', unit } = fields;
    if (!this.rustUnits.has(unit))
      this.rustUnits.set(unit, unit !== undefined && this.fields(Number(unit)).language === 'DW_LANG_Rust');
    return {
      name,
      linkageName,
      file,
      line: Number(line),
      isArtificial: flags.includes('DIFlagArtificial'),
      isThunk: flags.includes('DIFlagThunk'),
      isRust: this.rustUnits.get(unit)!,
    };
  }

  private file(node: string | undefined): DebugFile | undefined {
    if (node === undefined || node === 'null') return undefined;
    if (!this.files.has(node)) {
      const { filename = '', directory = '', checksumkind, checksum } = this.fields(Number(node));
      this.files.set(node, { filename, directory, md5: checksumkind === 'CSK_MD5' ? checksum : undefined });
    }
    return this.files.get(node);
  }

  /** A reference to another node is given as its number. */
  private fields(node: number): Fields {
    const { text } = this.module;
    const start = this.offsetOf(node);
    const end = text.indexOf('\n', start);
    const line = text.slice(start, end < 0 ? undefined : end);
    const fields: Fields = { kind: /!(DI\w+)/.exec(line)?.[1] };
    FIELD.lastIndex = 0;
    for (let match = FIELD.exec(line); match; match = FIELD.exec(line))
      fields[match[1]] = match[3] ?? unescape(match[2]);
    return fields;
  }

  private offsetOf(node: number): number {
    const offset = this.module.metadata[node];
    if (offset === undefined)
      throw new IrError(this.module.text.length, `there is no metadata node !${node}`);
    return offset;
  }
}
