/** What can be told from a compiler's arguments without asking clang. */
import { existsSync } from 'node:fs';
import { findClang } from '../find-clang.js';
import type { Command } from './processes.js';

export type Language = 'cc' | 'c++';

const MAKES_NO_CODE = /^(-E|-MM?|-fsyntax-only|-###|--version|--help|--?print-.*|-dump(version|machine))$/;

/** What autoconf, CMake and Meson compile to test the compiler. */
const TRIAL =
  /(^|\/)(conftest\w*\.\w+|CMakeC(XX)?Compiler\w+\.\w+)$|\/(CMakeTmp|CMakeScratch|meson-private)\//;

const clangs = new Map<string, string>();

export function driverFor(language: Language): Command {
  const key = `${process.env.MINCOV_CLANG}:${process.env.PATH}`;
  if (!clangs.has(key)) clangs.set(key, findClang(process.env).path);
  const clang = clangs.get(key)!;
  if (language === 'cc') return [clang];
  const sibling = clang.replace(/clang(-\d+)?$/, 'clang++$1');
  return sibling !== clang && existsSync(sibling) ? [sibling] : [clang, '--driver-mode=g++'];
}

/** The C compiler that belongs to a driver. */
export function clangOf([driver]: Command): string {
  return driver.replace(/clang\+\+(-\d+)?$/, 'clang$1');
}

export function makesNoProbes(args: string[]): boolean {
  return args.some(
    (word, at) => !args[at - 1]?.startsWith('-X') && (MAKES_NO_CODE.test(word) || TRIAL.test(word)),
  );
}

export function isVerbose(args: string[]): boolean {
  return args.includes('-v') || args.includes('--verbose');
}

/** The driver writes this entry of a compilation database itself, and not in a dry run. */
export function writesDatabase(args: string[]): boolean {
  return args.some((word) => word.startsWith('-MJ'));
}

/** clang cannot see the terminal through our pipes. */
export function colorOptions(isTerminal: boolean): string[] {
  const { TERM = 'dumb', NO_COLOR } = process.env;
  return isTerminal && TERM !== 'dumb' && !NO_COLOR ? ['-fcolor-diagnostics'] : [];
}
