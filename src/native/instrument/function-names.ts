/** Readable names for functions. All copies of a function must get the same one, so parameters are left out. */
import { spawnSync } from 'node:child_process';

export interface FunctionName {
  symbol: string;
  /** From the debug information, without class or module. */
  plain: string;
}

const MANGLED = /^_[ZR]/;
/** What LLVM appends to the name of a copy or a part of a function. */
const COPY_SUFFIX = /(\.(llvm|__uniq|specialized|resume|destroy|cleanup|cold|\d+))+$/;

/** Without binutils' `c++filt`, which comes with the linker, the plain names do. */
export function readableNames(functions: FunctionName[]): string[] {
  const symbols = functions.map(({ symbol }) => symbol.replace(COPY_SUFFIX, ''));
  const mangled = [...new Set(symbols.filter((symbol) => MANGLED.test(symbol) && !/\s/.test(symbol)))];
  const lines = mangled.length > 0 ? demangle(mangled) : [];
  const demangled = new Map(mangled.map((symbol, at) => [symbol, lines[at]]));
  return functions.map(({ plain }, at) => {
    const name = demangled.get(symbols[at]);
    return name && name !== symbols[at] ? tidy(name) : plain || symbols[at];
  });
}

function demangle(symbols: string[]): string[] {
  const options = { input: symbols.join('\n'), encoding: 'utf8', maxBuffer: Infinity } as const;
  const { status, stdout } = spawnSync('c++filt', ['--no-params', '--no-recurse-limit'], options);
  return status === 0 ? stdout.split('\n') : [];
}

function tidy(demangled: string): string {
  let name = demangled
    .replace(/::h[\da-f]{16}$|\[abi:\w+\]|\[[\da-f]{8,16}\]|\(anonymous namespace\)::/g, '')
    .replace(/\$_\d+/g, '{lambda}');
  // The parameters of the function around a lambda or a local class.
  for (let before = ''; name !== before;)
    [before, name] = [name, name.replace(/(?<!\boperator)\([^()]*\)( const| volatile| &&?)*/g, '')];
  return name;
}
