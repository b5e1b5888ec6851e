/** Glob patterns, as nyc and c8 read them. */
import { createRequire } from 'node:module';
import type picomatch from 'picomatch';

/** The source of a regular expression, by glob. */
export type CompiledGlobs = Record<string, string>;

/** Windows allows 32,767 characters in the environment variable that carries them. */
const MAX_COMPILED_LENGTH = 16_000;

const compiled = new Map<string, string>();

/** Loading picomatch is a quarter of a covered process's start-up, so the run compiles the patterns for all. */
export function compileGlobs({ include, exclude }: { include: string[]; exclude: string[] }): CompiledGlobs {
  const patterns = [...include, ...exclude];
  const globs = [...plain(patterns), ...negated(patterns)].map(toGlob);
  const sources = Object.fromEntries(globs.map((glob) => [glob, compile(glob)]));
  return JSON.stringify(sources).length <= MAX_COMPILED_LENGTH ? sources : {};
}

function compile(glob: string): string {
  if (!compiled.has(glob)) {
    const { makeRe }: typeof picomatch = createRequire(import.meta.filename)('picomatch');
    compiled.set(glob, makeRe(glob, { dot: true, windows: false }).source);
  }
  return compiled.get(glob)!;
}

function toGlob(pattern: string): string {
  return pattern.replace(/^\.(\/|$)|\/$/g, '') || '**';
}

/** As in `.gitignore`, a pattern that names a folder stands for all that it holds. */
export function createMatcher(patterns: string[], known: CompiledGlobs = {}): (file: string) => boolean {
  if (patterns.length === 0) return () => false;
  const globs = patterns.map(toGlob);
  const sourceOf = (glob: string): string => (Object.hasOwn(known, glob) ? known[glob] : compile(glob));
  let expression: RegExp | undefined;
  return (file) => {
    expression ??= new RegExp(globs.map(sourceOf).join('|'));
    for (let end = file.length; end > 0; end = file.lastIndexOf('/', end - 1)) {
      const path = file.slice(0, end);
      if (expression.test(path) || globs.includes(path)) return true;
    }
    return false;
  };
}

export function plain(patterns: string[]): string[] {
  return patterns.filter((pattern) => !pattern.startsWith('!'));
}

/** Without their `!`. */
export function negated(patterns: string[]): string[] {
  return patterns.filter((pattern) => pattern.startsWith('!')).map((pattern) => pattern.slice(1));
}
