import type * as ChildProcess from 'node:child_process';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { parseSync, rawTransferSupported } from 'oxc-parser';
import type { Comment, OxcError, ParseResult, ParserOptions, Program } from 'oxc-parser';
import { MincovError } from '../errors.js';
import { mayBeDeep } from './depth.js';
import { refuseTooLarge, tooDeep } from './limits.js';
import { Lines } from './lines.js';
import { type InstrumentOptions, type Language, languageOf, type SourceType } from './options.js';

export interface Parsed {
  program: Program;
  comments: Comment[];
  sourceType: SourceType;
  language: Language;
}

type ParseOptions = Pick<InstrumentOptions, 'path' | 'sourceType' | 'language'>;

type Tree = Pick<ParseResult, 'program' | 'comments' | 'errors'>;

let canTransferRaw = rawTransferSupported();

/** Raw transfer is ten times as fast, but needs gigabytes of address space and recurses in JavaScript. */
function parseHere(source: string, options: ParserOptions): Tree {
  if (canTransferRaw) {
    try {
      return parseSync('', source, { ...options, rawTransfer: true } as ParserOptions);
    } catch (error) {
      canTransferRaw = isStackOverflow(error);
    }
  }
  return parseSync('', source, options);
}

/** The native parser recurses without a limit, and its stack overflow would kill the user's process. */
function parseElsewhere(source: string, options: ParserOptions, path: string): Tree {
  // Loaded here, as it takes milliseconds and few texts get this far.
  const { spawnSync } = createRequire(import.meta.filename)('node:child_process') as typeof ChildProcess;
  const parser = join(import.meta.dirname, 'deep-parser.js');
  const { status, stdout, error } = spawnSync(process.execPath, [parser, JSON.stringify(options)], {
    input: source,
    encoding: 'utf8',
    env: { ...process.env, NODE_OPTIONS: '', MINCOV_SETTINGS: undefined },
    stdio: ['pipe', 'pipe', 'ignore'],
    maxBuffer: Infinity,
  });
  if (status !== 0) throw tooDeep(path, error);
  return JSON.parse(stdout) as Tree;
}

export function isStackOverflow(error: unknown): boolean {
  return (error as Error | undefined)?.message === 'Maximum call stack size exceeded';
}

/**
 * Whether a compiler will surely strip types from the text, so that added code may have some. A path does
 * not tell: compiled text is often passed under its source's.
 */
export function needsTypesStripped(
  source: string,
  { language, sourceType }: Parsed,
  options: ParseOptions,
): boolean {
  if (!language.startsWith('ts')) return false;
  if (options.language) return true;
  if (mayBeDeep(source)) return false;
  return parseHere(source, { lang: 'jsx', sourceType }).errors.some(isError);
}

function isError({ severity }: OxcError): boolean {
  return (severity as string) === 'Error';
}

/** The source types to try, in order. */
function candidateTypes({ path, sourceType }: ParseOptions): (SourceType | 'unambiguous')[] {
  if (sourceType === 'script') return ['script'];
  if (sourceType === 'module' || (!sourceType && /\.m[jt]s$/.test(path))) return ['module', 'commonjs'];
  if (sourceType === 'commonjs' || /\.c[jt]s$/.test(path)) return ['commonjs', 'module'];
  return ['unambiguous', 'commonjs', 'module'];
}

function describeFailure(path: string, source: string, { message, labels }: OxcError): MincovError {
  const offset = Math.min(labels[0]?.start ?? 0, source.length);
  const lines = new Lines(source);
  const line = lines.lineOf(offset);
  const column = offset - lines.startOf(line);
  const remedy = 'Fix the syntax, or exclude the file.';
  return new MincovError(
    'parse-error',
    `${path}:${line}:${column + 1}: ${message.replace(/\.$/, '')}. ${remedy}`,
  );
}

export function parse(source: string, options: ParseOptions): Parsed {
  const language = options.language ?? languageOf(options.path);
  const lang = language === 'js' ? 'jsx' : language;
  refuseTooLarge(source, options.path);
  const runParser = mayBeDeep(source) ? parseElsewhere : parseHere;
  const failures: OxcError[] = [];
  for (const sourceType of candidateTypes(options)) {
    const result = runParser(source, { lang, sourceType, preserveParens: false }, options.path);
    const failure = result.errors.find(isError);
    if (!failure) {
      const { program, comments } = result;
      return {
        program,
        comments,
        language,
        sourceType: sourceType === 'unambiguous' ? program.sourceType : sourceType,
      };
    }
    failures.push(failure);
  }
  // The attempt that got furthest had the right source type.
  const reach = ({ labels }: OxcError): number => labels[0]?.start ?? 0;
  throw describeFailure(
    options.path,
    source,
    failures.reduce((best, next) => (reach(next) > reach(best) ? next : best)),
  );
}
