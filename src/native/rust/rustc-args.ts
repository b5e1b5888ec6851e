/** Reads rustc's arguments, which rustdoc shares. */
import { readFileSync } from 'node:fs';

/** Cargo moves the arguments to a file, one on each line, when there are very many. */
export function expandArguments(args: string[]): string[] {
  return args.flatMap((word) =>
    word.startsWith('@') ? readFileSync(word.slice(1), 'utf8').replace(/\n$/, '').split('\n') : word,
  );
}

/** Of `--name value` and `--name=value`. */
export function optionValues(args: string[], name: string): string[] {
  return args.flatMap((word, at) => {
    if (word.startsWith(`${name}=`)) return word.slice(name.length + 1);
    return args[at - 1] === name ? word : [];
  });
}

export interface CodegenOptions {
  /** The last value of each `-C name=value`. */
  codegen: Map<string, string>;
  /** All the arguments, with each `-C` option as one word. */
  words: string[];
}

export function readCodegenOptions(args: string[]): CodegenOptions {
  const words: string[] = [];
  for (let at = 0; at < args.length; at++) {
    const word = /^(-C|--codegen)$/.test(args[at]) ? `-C${args[++at]}` : args[at];
    words.push(
      word
        .replace(/^--codegen=/, '-C')
        .replace(/^-O$/, '-Copt-level=2')
        .replace(/^-g$/, '-Cdebuginfo=2'),
    );
  }
  const options = words.flatMap((word) => {
    const [, name, value] = /^-C([\w-]+)=?(.*)$/s.exec(word) ?? [];
    return name ? [[name.replaceAll('_', '-'), value || 'on'] as const] : [];
  });
  return { codegen: new Map(options), words };
}
