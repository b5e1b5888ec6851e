/** Glob patterns, as nyc and c8 read them: with minimatch, and a folder stands for all that it holds. */
import { createRequire } from 'node:module';
import type * as Minimatch from 'minimatch';
import { MincovError } from '../errors.js';

/** What one name in a path must be: this text, or a match of this expression. Null is `**`. */
type Step = string | [source: string, flags: string] | null;

/** By glob, the steps of each of its alternatives. */
export type CompiledGlobs = Record<string, Step[][]>;

/** Windows allows 32,767 characters in the environment variable that carries them. */
const MAX_COMPILED_LENGTH = 16_000;

const ANY_NAME: Step = ['', ''];
const CHOICE = /\{[^{}/,]*(?:,[^{}/,]*)+\}/g;

const compiled = new Map<string, Step[][]>();

/** Loading minimatch would slow every covered process's start, so the run compiles for all what needs it. */
export function compileGlobs({ include, exclude }: { include: string[]; exclude: string[] }): CompiledGlobs {
  const patterns = [...include, ...exclude];
  const globs = [...plain(patterns), ...negated(patterns)].map(toGlob).filter((glob) => !isSimple(glob));
  const steps = Object.fromEntries(globs.map((glob) => [glob, compileWithMinimatch(glob)]));
  return JSON.stringify(steps).length <= MAX_COMPILED_LENGTH ? steps : {};
}

export function createMatcher(patterns: string[], known: CompiledGlobs = {}): (file: string) => boolean {
  const compile = (glob: string): Step[][] => {
    if (isSimple(glob)) return [glob.split('/').map(compileSimpleName)];
    return Object.hasOwn(known, glob) ? known[glob] : compileWithMinimatch(glob);
  };
  const globs = patterns.map(toGlob);
  const clues: string[][][] = [];
  const rows: Test[][][] = [];
  return (file) => {
    const names = file.split('/');
    const isPresent = (texts: string[]): boolean => texts.some((text) => file.includes(text));
    return globs.some(
      (glob, at) =>
        (clues[at] ??= cluesOf(glob)).every(isPresent) &&
        (rows[at] ??= compile(glob).map(toTests)).some((tests) => matchesStart(tests, names)),
    );
  };
}

/** A path that matches holds a text from each list. Most fail that, which spares a process the expressions. */
function cluesOf(glob: string): string[][] {
  if (/[[\\$(#!]|\.\.|\{[^}]*[{/]/.test(glob)) return [];
  return glob
    .split(/(\{[^}]*\})|[*?/]+/)
    .filter((part) => part && part !== '.')
    .flatMap((part) => {
      if (part[0] !== '{') return [[part]];
      return /[*?]/.test(part) ? [] : [part.slice(1, -1).split(',')];
    });
}

export function plain(patterns: string[]): string[] {
  return patterns.filter((pattern) => !pattern.startsWith('!'));
}

/** Without their `!`. */
export function negated(patterns: string[]): string[] {
  return patterns.filter((pattern) => pattern.startsWith('!')).map((pattern) => pattern.slice(1));
}

function toGlob(pattern: string): string {
  return pattern.replace(/^\.(\/|$)/, '') || '**';
}

/** Whether the glob has only `*`, `?`, and choices such as `{a,b}` within a name, as the defaults do. */
function isSimple(glob: string): boolean {
  if (/[[\\$]|[?*+@!]\(|\.\.|^[#!]|\}\(|[{,]\(/.test(glob)) return false;
  return glob.split('/').every((name) => {
    if (!/[{}]/.test(name)) return name !== '' && name !== '.';
    // A choice could leave a name that means something else: none, `.`, `..` or `**`.
    const certain = name.replace(CHOICE, (choice) => (/[{,][.*]*[,}]/.test(choice) ? '' : 'x'));
    return !/[{}]/.test(certain) && /[^.*]/.test(certain);
  });
}

function compileSimpleName(name: string): Step {
  if (name === '**') return null;
  if (!/[*?{]/.test(name)) return name;
  const source = name
    .replace(/[.+^()|\]]/g, '\\$&')
    .replaceAll('?', '.')
    .replace(/\*+/g, '.*')
    .replace(CHOICE, (choice) => `(?:${choice.slice(1, -1).replaceAll(',', '|')})`);
  return [`^${source}$`, 's'];
}

function compileWithMinimatch(glob: string): Step[][] {
  if (!compiled.has(glob))
    compiled.set(
      glob,
      parse(glob).map((parts) => parts.map(toStep)),
    );
  return compiled.get(glob)!;
}

function parse(glob: string): Minimatch.ParseReturnFiltered[][] {
  const library: typeof Minimatch = createRequire(import.meta.filename)('minimatch');
  try {
    return new library.Minimatch(glob, { dot: true, nonegate: true, platform: 'linux' }).set;
  } catch (error) {
    const message = `The pattern ${glob.slice(0, 200)} cannot be read. Put a backslash before any bracket that is meant literally.`;
    throw new MincovError('bad-config', message, { cause: error });
  }
}

function toStep(part: Minimatch.ParseReturnFiltered): Step {
  if (part instanceof RegExp) return [part.source, part.flags];
  return typeof part === 'string' ? part : null;
}

type Test = string | RegExp | null;

/** A last `**` or slash asks for something below. */
function toTests(steps: Step[]): Test[] {
  const closed = steps.at(-1) ? steps : [...steps.slice(0, -1), ANY_NAME];
  return closed.map((step) => (Array.isArray(step) ? new RegExp(...step) : step));
}

/** Only the latest `**` ever has to take more names. */
function matchesStart(tests: Test[], names: string[]): boolean {
  let retry: { step: number; at: number } | undefined;
  for (let step = 0, at = 0; step < tests.length;) {
    const test = tests[step];
    if (test === null) retry = { step: ++step, at };
    else if (at === names.length) return false;
    else if (typeof test === 'string' ? test === names[at] : test.test(names[at]))
      [step, at] = [step + 1, at + 1];
    else if (retry) [step, at] = [retry.step, ++retry.at];
    else return false;
  }
  return true;
}
