/**
 * Textual LLVM IR. The graph needs only labels and terminators, and every terminator writes its successors
 * as `label %name`, so this reads tokens and parses no types or operands. That suits any version of LLVM.
 */
import { lineAt, malformed, type NamedGraph } from './named-graph.js';

const TERMINATORS = new Set(
  'ret br switch indirectbr invoke callbr resume catchswitch catchret cleanupret unreachable'.split(' '),
);
const WITH_SUCCESSORS = new Set(['br', 'switch', 'invoke', 'callbr', 'catchswitch', 'catchret']);
const NESTING: Record<string, number | undefined> = { '(': 1, '{': 1, ')': -1, '}': -1 };

interface Block {
  name: string;
  offset: number;
  terminator?: string;
  successors: { name: string; offset: number }[];
  unwindsToCaller?: boolean;
}

export function readLlvmGraphs(text: string, file: string): NamedGraph[] {
  const tokens = new Tokens(text, file);
  const graphs = [];
  while (tokens.advance()) if (tokens.current === 'define') graphs.push(new FunctionReader(tokens).read());
  return graphs;
}

class Tokens {
  current = '';
  previous = '';
  offset = 0;
  /** A comment, a name or string in quotes, a bare name or word, or punctuation. A label keeps its colon. */
  private readonly pattern = /;.*|\/\*[^]*?\*\/|[%@]?"[^"]*":?|[%@!#]?[-\w$.\\]+:?|[(){}=,"]/g;

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {}

  advance(): boolean {
    let match = this.pattern.exec(this.text);
    while (match && (match[0][0] === ';' || match[0][0] === '/')) match = this.pattern.exec(this.text);
    if (!match) return false;
    this.previous = this.current;
    this.current = match[0];
    this.offset = match.index;
    if (this.current === '"') throw this.fault(this.offset, 'a string is not closed');
    return true;
  }

  endsLine(): boolean {
    const end = this.pattern.lastIndex;
    return /^\s*(?:;|$)/.test(this.text.slice(end, this.text.indexOf('\n', end)));
  }

  fault(offset: number, cause: string): Error {
    return malformed(this.file, lineAt(this.text, offset), cause);
  }
}

class FunctionReader {
  private name = 'a function';
  private readonly start: number;
  private readonly blocks: Block[] = [];
  /** Arguments, blocks and values with no name share one count, which names a block that has no label. */
  private nextNumber = 0;

  constructor(private readonly tokens: Tokens) {
    this.start = tokens.offset;
  }

  read(): NamedGraph {
    while (!this.next().startsWith('@'));
    this.name = unquote(this.tokens.current.slice(1));
    this.readParameters();
    this.skipToBody();
    this.readBody();
    return this.toGraph();
  }

  private next(): string {
    const { tokens } = this;
    if (tokens.advance() && tokens.current !== 'define') return tokens.current;
    throw tokens.fault(this.start, `the definition of ${this.name} is not closed`);
  }

  private readParameters(): void {
    const { tokens } = this;
    if (this.next() !== '(') throw tokens.fault(tokens.offset, `the parameters of ${this.name} are missing`);
    for (let depth = 1; depth > 0;) {
      const token = this.next();
      depth += NESTING[token] ?? 0;
      const endsParameter = depth === 0 || (depth === 1 && token === ',');
      if (endsParameter && !/^(?:\(|\.\.\.|%\D.*)$/s.test(tokens.previous)) this.nextNumber++;
    }
  }

  /** Prefix and prologue data can have braces too, but none of theirs ends a line. */
  private skipToBody(): void {
    const { tokens } = this;
    for (let hasData = false; ;) {
      const token = this.next();
      hasData ||= token === 'prefix' || token === 'prologue';
      if (token === '{' && (!hasData || tokens.endsLine())) return;
      if (token === '(') this.skipGroup();
    }
  }

  private skipGroup(): void {
    for (let depth = 1; depth > 0;) depth += NESTING[this.next()] ?? 0;
  }

  private readBody(): void {
    const { tokens } = this;
    for (let token = this.next(); token !== '}'; token = this.next()) {
      if (token === '(' || token === '{') this.skipGroup();
      else if (token.endsWith(':')) this.openBlock(unquote(token.slice(0, -1)));
      else if (token === '=' && tokens.previous.startsWith('%')) {
        this.blockForInstruction();
        this.noteNumber(tokens.previous.slice(1));
      } else if (TERMINATORS.has(token)) this.blockForInstruction().terminator = token;
      else if (token === 'label') this.readSuccessor();
      else if (token === 'caller' && tokens.previous === 'to') this.terminatedBlock().unwindsToCaller = true;
    }
  }

  private readSuccessor(): void {
    const { tokens } = this;
    const block = this.terminatedBlock();
    const { offset } = tokens;
    if (!this.next().startsWith('%')) throw tokens.fault(offset, 'a %name must follow "label"');
    block.successors.push({ name: unquote(tokens.current.slice(1)), offset });
  }

  private terminatedBlock(): Block {
    const block = this.blocks.at(-1);
    if (block?.terminator) return block;
    throw this.tokens.fault(this.tokens.offset, 'this jump belongs to no known terminator');
  }

  private blockForInstruction(): Block {
    const last = this.blocks.at(-1);
    return last && !last.terminator ? last : this.openBlock(String(this.nextNumber));
  }

  private openBlock(name: string): Block {
    this.noteNumber(name);
    const block = { name, offset: this.tokens.offset, successors: [] };
    this.blocks.push(block);
    return block;
  }

  private noteNumber(name: string): void {
    if (/^\d+$/.test(name)) this.nextNumber = Number(name) + 1;
  }

  private toGraph(): NamedGraph {
    const { blocks, name, tokens } = this;
    if (blocks.length === 0) throw tokens.fault(this.start, `${name} has no blocks`);
    const numbers = new Map<string, number>();
    blocks.forEach((block, number) => {
      const fault = numbers.has(block.name) ? 'is defined twice' : describeBadEnd(block);
      if (fault) throw tokens.fault(block.offset, `block %${block.name} of ${name} ${fault}`);
      numbers.set(block.name, number);
    });
    const edges = blocks.flatMap(({ successors }, from) =>
      successors.map((successor): [number, number] => {
        const to = numbers.get(successor.name);
        if (to === undefined) throw tokens.fault(successor.offset, `${name} has no block %${successor.name}`);
        return [from, to];
      }),
    );
    const exits = blocks.flatMap((block, number) => (block.unwindsToCaller ? [number] : []));
    return {
      name,
      graph: { blocks: blocks.length, edges, exits },
      names: blocks.map((block) => `%${block.name}`),
    };
  }
}

function describeBadEnd({ terminator, successors }: Block): string | undefined {
  if (!terminator) return 'does not end in a terminator';
  return WITH_SUCCESSORS.has(terminator) && successors.length === 0
    ? `has a ${terminator} with no label`
    : undefined;
}

/** `"a\22b"` stands for `a"b`, byte by byte. A number in quotes keeps them: it is a name, not that number. */
function unquote(name: string): string {
  if (!name.startsWith('"') || /^"\d+"$/.test(name)) return name;
  const decode = (escapes: string) => Buffer.from(escapes.replaceAll('\\', ''), 'hex').toString();
  return name
    .slice(1, -1)
    .replace(/\\\\|(?:\\[\da-f]{2})+/gi, (match) => (match === '\\\\' ? '\\' : decode(match)));
}
