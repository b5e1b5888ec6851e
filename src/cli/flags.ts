/** Flag parsing for every command. It takes the spellings that nyc and c8 take. */
import { parseArgs } from 'node:util';
import { camelCase, coerce, describeExpected, findOption, kebabCase } from '../config/option.js';
import type { Option, Options, Values } from '../config/option.js';
import { didYouMean } from '../config/suggest.js';
import { MincovError } from '../errors.js';
import { formatHelp, HelpRequest } from './help.js';
import { warn } from './messages.js';

export interface Command<Flags extends Options = Options> {
  /** Such as `mincov plan <file> [options]`. */
  usage: string;
  summary: string;
  flags: Flags;
  /** The least and the most positional arguments. The default is none. */
  positionals?: readonly [min: number, max: number];
  /** Whether the first positional argument starts another program's command line. */
  wrapsCommand?: boolean;
  /** Flags that are accepted with a warning, because they mean nothing here. Each description says why. */
  ignored?: Options;
}

type Token = ReturnType<typeof tokenize>[number];

export interface Parsed<Flags extends Options> {
  /** Holds only the flags that were given. */
  flags: Values<Flags>;
  positionals: string[];
}

/** Throws a `MincovError` for a mistake, and for `--help` a request that `main.ts` answers. */
export function parseFlags<const Flags extends Options>(
  args: string[],
  command: Command<Flags>,
): Parsed<Flags> {
  // The command's own flags come first, and so win a short name.
  const known = { ...command.flags, ...command.ignored, ...command.flags };
  const flags: Record<string, unknown> = {};
  const positionals: string[] = [];
  const tokens = tokenize(args, known);
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at];
    if (token.kind === 'option') {
      if (token.name === 'help' || token.rawName === '-h') throw new HelpRequest(formatHelp(command));
      const { name, negated } = identify(token.name, token.rawName, known, command);
      const option = known[name];
      const next = tokens[at + 1];
      const isSpelledOut =
        option.type === 'boolean' && !negated && token.value === undefined && isTruthWord(next);
      const value = isSpelledOut
        ? args[tokens[++at].index] === 'true'
        : readValue(token, option, negated, command);
      if (!Object.hasOwn(command.flags, name)) {
        warn({
          code: 'ignored-option',
          message: `${token.rawName} has no meaning here: ${option.description}.`,
        });
      } else flags[name] = option.type === 'list' ? [flags[name] ?? [], value].flat() : value;
    } else if (token.kind === 'option-terminator' || command.wrapsCommand) {
      positionals.push(...args.slice(token.index + Number(token.kind === 'option-terminator')));
      break;
    } else positionals.push(token.value);
  }
  checkPositionals(positionals, command);
  return { flags: flags as Values<Flags>, positionals };
}

/** The index of the first word that is neither a flag nor the value of one, or -1. */
export function findFirstPositional(args: string[], known: Options): number {
  const isWord = (token: Token): boolean => token.kind === 'positional' && !isTruthWord(token);
  return tokenize(args, known).find(isWord)?.index ?? -1;
}

export function usageError({ usage }: Pick<Command, 'usage'>, message: string): MincovError {
  return new MincovError('usage', `${message}\nUsage: ${usage}\nAdd --help to see the options.`);
}

function tokenize(args: string[], known: Options) {
  const options: Record<string, { type: 'string' | 'boolean'; short?: string }> = {};
  for (const [name, { type: kind, short, aliases = [] }] of Object.entries(known)) {
    const type = kind === 'boolean' ? 'boolean' : 'string';
    for (const spelling of [name, ...aliases]) options[spelling] = options[kebabCase(spelling)] = { type };
    if (short) options[name] = { type, short };
  }
  // `parseArgs` would read `-a=false` as a row of short flags.
  const spelled = args.map((arg) => {
    const name = /^-\w=/.test(arg) && Object.keys(known).find((key) => known[key].short === arg[1]);
    return name ? `--${kebabCase(name)}${arg.slice(2)}` : arg;
  });
  return parseArgs({ args: spelled, options, strict: false, tokens: true }).tokens;
}

/** nyc and c8 take `--all false`. */
function isTruthWord(token: Token | undefined): boolean {
  return token?.kind === 'positional' && (token.value === 'true' || token.value === 'false');
}

function readValue(
  token: Token & { kind: 'option' },
  option: Option,
  negated: boolean,
  command: Command,
): unknown {
  const { rawName, value: raw, inlineValue } = token;
  if (option.type === 'boolean' && raw === undefined) return !negated;
  if (raw === undefined || (!inlineValue && /^-[-a-z]/i.test(raw)))
    throw usageError(command, `${rawName} needs a value.`);
  const value = negated ? undefined : coerce(option, raw);
  if (value !== undefined) return value;
  throw usageError(
    command,
    `${rawName} takes ${negated ? 'no value' : describeExpected(option)}, not "${raw}".`,
  );
}

function identify(spelling: string, typed: string, known: Options, command: Command) {
  const name = findOption(known, spelling);
  if (name) return { name, negated: false };
  const positive = spelling.startsWith('no-') ? findOption(known, spelling.slice(3)) : undefined;
  if (positive && known[positive].type === 'boolean') return { name: positive, negated: true };
  const prefix = spelling.startsWith('no-') ? '--no-' : '--';
  const names = Object.keys(command.flags).filter((key) => prefix === '--' || known[key].type === 'boolean');
  const hint = didYouMean(camelCase(spelling.replace(/^no-/, '')), names, (key) => prefix + kebabCase(key));
  throw usageError(command, `Unknown flag ${typed}.${hint}`);
}

function checkPositionals(given: string[], command: Command): void {
  const [min, max] = command.positionals ?? (command.wrapsCommand ? [0, Infinity] : [0, 0]);
  if (given.length > max) throw usageError(command, `Unexpected argument "${given[max]}".`);
  if (given.length < min) throw usageError(command, 'An argument is missing.');
}
