/** Names the project's objects that were built without the wrappers, whose sources a report would lack. */
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Settings } from '../../config/settings.js';
import { toProjectPath } from '../../data/paths.js';
import { count, listSome } from '../../data/text.js';
import type { Warning } from '../../errors.js';
import { createSourceFilter } from '../source-filter.js';
import type { Command } from './processes.js';

/** Compilers sign each object in its `.comment` section, between two zero bytes. */
const SIGNATURE = /\0(?:GCC: \(|(?:[A-Z][\w ]{0,30} )?clang version \d)[ -~]*\0/g;

const MARK = ' (mincov)';

/** Adds our mark to clang's signature, in the debug information too. */
export function markObject(ir: string): string {
  return ir.replace(/((?:= !\{!|, producer: )"[\w ]{0,31}clang version \d[^"]*)"/g, `$1${MARK}"`);
}

export function findPlainObjects(link: Command, settings: Settings): Warning | undefined {
  const isOwn = createSourceFilter({ ...settings, include: [], allowExternal: false });
  const plain = link
    .filter((word) => /^[^-].*\.[oa]$/.test(word))
    .map((word) => resolve(word))
    .filter((file) => isOwn(file) && holdsPlainObject(file))
    .map((file) => toProjectPath(settings.root, file));
  if (plain.length === 0) return undefined;
  return {
    code: 'plain-objects',
    message:
      `A program was linked with ${count(plain.length, 'file')} compiled without mincov, whose code is not ` +
      `measured: ${listSome(plain)}. Clean the build and run it again, or --exclude a prebuilt library.`,
  };
}

function holdsPlainObject(file: string): boolean {
  try {
    const signatures = readFileSync(file, 'latin1').match(SIGNATURE) ?? [];
    return signatures.some((signature) => !signature.includes(MARK));
  } catch {
    return false;
  }
}
