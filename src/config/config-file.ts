/** Reads one config file, in JSON, YAML or JavaScript, into a plain value. */
import { extname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { readText } from '../data/text.js';
import { MincovError } from '../errors.js';

export function badConfig(place: string, problem: string, cause?: unknown): MincovError {
  return new MincovError('bad-config', `${place}: ${problem}`, { cause });
}

export async function readConfigFile(file: string): Promise<unknown> {
  const extension = extname(file).toLowerCase();
  if (/^\.[cm]?[jt]s$/.test(extension)) return importConfig(file);
  const text = readText(file);
  // A pattern with a misread letter would silently match nothing.
  const misread = file.endsWith('package.json') ? -1 : text.indexOf('\uFFFD');
  if (misread >= 0)
    throw badConfig(locate(file, text, misread), 'this is not UTF-8. Save the file as UTF-8.');
  return /^\.ya?ml$/.test(extension) ? parseYaml(text, file) : parseJsonWithComments(text, file);
}

async function importConfig(file: string): Promise<unknown> {
  try {
    const module = await import(pathToFileURL(file).href);
    const exported = 'default' in module ? await module.default : { ...module };
    return exported?.__esModule ? exported.default : exported;
  } catch (error) {
    const line = (error as Error)?.stack?.split(file)[1]?.match(/^:\d+/)?.[0] ?? '';
    throw badConfig(file + line, `loading it failed with ${String(error).split('\n')[0]}`, error);
  }
}

async function parseYaml(text: string, file: string): Promise<unknown> {
  const { parseDocument } = await import('yaml');
  const lines = text.replace(/\r\n?/g, '\n');
  const document = parseDocument(lines, { prettyErrors: false, merge: true });
  const advice = 'A pattern that starts with * or ! needs quotes.';
  // An unquoted `!pattern` is an unknown tag, which YAML only warns of.
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) {
    const hint = /[*!]/.test(lines[fault.pos[0]]) ? ` ${advice}` : '';
    throw badConfig(locate(file, lines, fault.pos[0]), `this is not valid YAML: ${fault.message}.${hint}`);
  }
  try {
    return document.toJS() ?? {};
  } catch (error) {
    throw badConfig(file, `this is not valid YAML: ${(error as Error).message}. ${advice}`, error);
  }
}

async function parseJsonWithComments(text: string, file: string): Promise<unknown> {
  try {
    return JSON.parse(text);
  } catch {
    const { parse, printParseErrorCode } = await import('jsonc-parser');
    const faults: Parameters<typeof parse>[1] = [];
    const value = parse(text, faults, { allowTrailingComma: true, allowEmptyContent: true });
    if (faults.length === 0) return value ?? {};
    const cause = printParseErrorCode(faults[0].error).replace(/\B[A-Z]/g, ' $&');
    throw badConfig(locate(file, text, faults[0].offset), `this is not valid JSON: ${cause.toLowerCase()}.`);
  }
}

function locate(file: string, text: string, offset: number): string {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return `${file}:${lines.length}:${lines.at(-1)!.length + 1}`;
}
