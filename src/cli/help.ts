import { kebabCase, type Option, type Options } from '../config/option.js';

/** Thrown to end a command early; `main.ts` prints the message on standard output. */
export class HelpRequest extends Error {}

export function formatHelp({
  usage,
  summary,
  flags,
}: {
  usage: string;
  summary: string;
  flags: Options;
}): string {
  const rows = Object.entries(flags).map(([name, option]) => [spell(name, option), describe(option)]);
  return `Usage: ${usage}\n\n${summary}\n\nOptions:\n${formatRows([...rows, ['-h, --help', 'Show this help']])}`;
}

export function formatRows(rows: string[][]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}\n`).join('');
}

function spell(name: string, { type, short, value }: Option): string {
  const placeholder = type === 'boolean' ? '' : ` <${value ?? (type === 'number' ? 'n' : 'value')}>`;
  return `${short ? `-${short}, ` : '    '}--${kebabCase(name)}${placeholder}`;
}

function describe({ description, choices }: Option): string {
  return choices ? `${description}: ${choices.join(', ')}` : description;
}
