/**
 * The code around the probes: their variables, and the function that tells the registry how to read
 * them. Both are hoisted, so they can stand at the end, where they move no column.
 */
import type * as ast from 'oxc-parser';
import { startOfCode } from '../analyze.js';
import type { Analysis } from '../analyze.js';
import { afterDirectives } from '../walk/blocks.js';
import { keepExportsVisible } from './commonjs-exports.js';
import { AFTER_PROBES, BEFORE_PROBES, type Edits } from './edits.js';
import { namePrefix, type Probes, scopeFlags } from './flags.js';

/** Some files, such as core-js's, declare a `globalThis` of their own. */
function globalObject(fileNames: string[]): string {
  if (!fileNames.includes('globalThis')) return 'globalThis';
  const others = ['global', 'self', 'window'].filter((name) => !fileNames.includes(name));
  return `${others.map((name) => `typeof ${name}=="object"?${name}:`).join('')}Function("return this")()`;
}

function hasImports({ body }: ast.Program): boolean {
  return body.some((node) => 'source' in node && node.source);
}

/** The functions that an import cycle can call before this module's body has run. */
function exportedFunctions({ body }: ast.Program): ast.Function[] {
  const specifiers = body.flatMap((node) =>
    node.type === 'ExportNamedDeclaration' && !node.source ? node.specifiers : [],
  );
  const names = new Set(specifiers.map(({ local }) => ('name' in local ? local.name : '')));
  return body.flatMap((node) => {
    if (node.type === 'FunctionDeclaration') return names.has(node.id!.name) ? [node] : [];
    return 'declaration' in node && node.declaration?.type === 'FunctionDeclaration'
      ? [node.declaration]
      : [];
  });
}

/**
 * A script that declares nothing, such as a UMD bundle, can run inside a function, and its probes then
 * need not be globals. Returns its last statement, whose value is the script's.
 */
function enclosableEnd({ program, sourceType, walk }: Analysis): ast.Statement | undefined {
  if (sourceType !== 'script' || walk.mayDeclareAtTop || walk.scopes.fileNames.length > 0) return undefined;
  const last = program.body.findLast(({ type }) => type !== 'EmptyStatement');
  return last?.type === 'ExpressionStatement' && typeof last.directive !== 'string' ? last : undefined;
}

export function addRegistration(edits: Edits, analysis: Analysis, planId: string, probes: Probes): void {
  const { program, sourceType, walk } = analysis;
  const register = `${namePrefix(planId, sourceType)}$`;
  const done = `${register}$`;
  const { names, values } = scopeFlags(edits, analysis, probes, register);
  const declarations =
    (sourceType === 'module' ? '' : keepExportsVisible(edits, program, walk.source)) +
    `var ${done}${names && ','}${names};function ${register}(r){if(${done}&&!r)return;${done}=1;` +
    `var g=${globalObject(walk.scopes.fileNames)};` +
    `(g.__mincov__||(g.__mincov__=[])).push(["${planId}",r||function(){return${values}}])}`;
  const call = `${register}();`;
  const end = program.body.at(-1)?.end;
  if (end === undefined) return edits.insert(walk.source.length, `\n${call}${declarations}\n`);

  const last = enclosableEnd(analysis);
  if (last) edits.wrap(last.start, last.end, 'return ', '');
  edits.insertStatement(startOfCode(program), last ? `(()=>{${call}` : call, BEFORE_PROBES);
  edits.insertStatement(end, last ? `${declarations}})();` : declarations, AFTER_PROBES);
  if (!hasImports(program)) return;
  // The body may never run, if the cycle throws or exits. `typeof` keeps such a function usable as text.
  for (const { body } of exportedFunctions(program)) {
    const offset = afterDirectives(body!.body, body!.start + 1);
    edits.insertStatement(offset, `typeof ${register}=="function"&&${register}();`, BEFORE_PROBES);
  }
}
