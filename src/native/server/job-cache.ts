/** A build compiles many files with the same flags, and clang need be asked about only one of them. */
import { existsSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { dryRun, type DryRun } from '../wrapper/jobs.js';
import type { Command } from '../wrapper/processes.js';

const SOURCE = /^[^-].*\.(c|cc|cpp|cxx)$/;
const TAKES_OUTPUT = /^-(o|MF|MT)$/;

const known = new Map<string, { names: string[]; plan: DryRun }>();

export async function cachedDryRun(command: Command): Promise<DryRun | undefined> {
  const isName = (word: string, at: number): boolean =>
    SOURCE.test(word) || TAKES_OUTPUT.test(command[at - 1] ?? '');
  const words = command.filter(isName);
  const sources = words.filter((word) => SOURCE.test(word));
  const isSimple =
    words.every((word) => /^[\w/.][\w/.+-]*$/.test(word)) && !command.some((word) => word[0] === '@');
  if (!isSimple || sources.length !== 1 || !existsSync(sources[0])) return dryRun(command);

  const names = namesIn(command, words, sources[0]);
  // Names that are equal in one command must be so in the other.
  const shape = [
    command.map((word, at) => (isName(word, at) ? [extname(word)] : word)),
    names.map((name) => names.indexOf(name)),
  ];
  const key = JSON.stringify([shape, process.cwd(), process.env]);
  const earlier = known.get(key);
  if (earlier) {
    const rename = (word: string): string => names[earlier.names.indexOf(word)] ?? word;
    return { ...earlier.plan, jobs: earlier.plan.jobs.map((job) => job.map(rename)) };
  }
  const plan = await dryRun(command);
  if (plan && isReusable(plan, names)) known.set(key, { names, plan });
  return plan;
}

/** Those that are given, and those that the driver makes from them. */
function namesIn(command: Command, given: string[], source: string): string[] {
  const object = command.includes('-o') ? command[command.lastIndexOf('-o') + 1] : `${stem(source)}.o`;
  return [...given, basename(source), object, `${object.slice(0, object.length - extname(object).length)}.d`];
}

/** Whether the names occur only as whole words, each once in its role, and never as part of another. */
function isReusable({ jobs, diagnostics }: DryRun, names: string[]): boolean {
  const [job] = jobs;
  const stems = names.map((name) => `${stem(name)}.`);
  const hasRole = (at: number): boolean =>
    at === job.length - 1 || /^-(o|MT|main-file-name|dependency-file)$/.test(job[at - 1]);
  const isExplained = (word: string, at: number): boolean =>
    names.includes(word) ? hasRole(at) : !stems.some((each) => word.includes(each));
  return jobs.length === 1 && diagnostics === '' && job.every(isExplained);
}

function stem(path: string): string {
  return basename(path, extname(path));
}
