import { fileURLToPath } from 'node:url';
import type { Settings } from '../../../config/settings.js';
import { Tooling } from '../../tooling.js';

/** Subcommands that run no tests. */
const OTHER_COMMANDS = new Set(['bench', 'complete', 'doctor', 'init', 'list']);

/** Vitest refuses a flag that is given twice, so the user's spellings of those that we set must go. */
const SWITCH = /^--(no-)?coverage(\.enabled)?(=|$)/;
const PROVIDER = /^--coverage\.(provider|customProviderModule|custom-provider-module)(=|$)/;

export function takeOverVitest(settings: Settings): void {
  process.argv.push(...withCommandProvider(process.argv.splice(2)));
  // Until the provider starts, Node loads only the configuration.
  Tooling.of(settings).phase = 'starting';
}

/** Vitest's arguments, changed so that it hands its hits to the `mincov` command. */
export function withCommandProvider(args: string[]): string[] {
  if (OTHER_COMMANDS.has(args[0])) return args;
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  return [
    ...withoutProviderFlags(args.slice(0, end)),
    '--coverage.enabled=true',
    '--coverage.provider=custom',
    `--coverage.customProviderModule=${fileURLToPath(new URL('./index.js', import.meta.url))}`,
    ...args.slice(end),
  ];
}

function withoutProviderFlags(args: string[]): string[] {
  const isValueOf = (flag: string, value: string) =>
    !flag.includes('=') && (PROVIDER.test(flag) || (SWITCH.test(flag) && /^(true|false)$/.test(value)));
  return args.filter(
    (arg, at) => !SWITCH.test(arg) && !PROVIDER.test(arg) && !isValueOf(args[at - 1] ?? '', arg),
  );
}
