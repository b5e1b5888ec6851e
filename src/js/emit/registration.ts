/**
 * The code around the probes: their variables, and the function that tells the registry how to read
 * them. Both are hoisted, so they can stand at the end, where they move no column.
 */
import type * as ast from 'oxc-parser';
import { startOfCode } from '../analyze.js';
import type { Analysis } from '../analyze.js';
import type { Site } from '../sites.js';
import { afterDirectives } from '../walk/blocks.js';
import { keepExportsVisible } from './commonjs-exports.js';
import { AFTER_PROBES, BEFORE_PROBES, type Edits } from './edits.js';
import type { Flags } from './flags.js';
import { scopeFlags } from './scope-flags.js';
import { excuseLine, keepJsDoc } from './type-errors.js';

export interface Registration {
  planId: string;
  flags: Flags;
  /** By probe. */
  sites: Site[];
  /** Declarations that the probes need. */
  helpers: string;
  afterRegistering: string;
}

/** Writes a list of variables or parameters. */
export type Declare = (names: string[]) => string;

/** JavaScript with more flags is a bundle, which nobody type-checks. */
const MOST_FLAGS_WITH_JSDOC = 1000;

/** Gives each name the type `any`, since strict type checks refuse a variable that has none. */
function declarer({ mayAddTypes }: Analysis, flags: Flags): Declare {
  if (mayAddTypes) return (names) => `${names.join(':any,')}:any`;
  const type = flags.names.length > MOST_FLAGS_WITH_JSDOC ? '' : '/**@type{any}*/';
  return (names) => type + names.join(`,${type}`);
}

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
  const mayDeclare = walk.options.isTypeScript || walk.mayDeclareAtTop || walk.scopes.fileNames.length > 0;
  if (sourceType !== 'script' || mayDeclare) return undefined;
  const last = program.body.findLast(({ type }) => type !== 'EmptyStatement');
  return last?.type === 'ExpressionStatement' && typeof last.directive !== 'string' ? last : undefined;
}

/** After the functions that open the file, which run nothing: code before one would part it from its JSDoc. */
function startOfWork(program: ast.Program): number {
  let offset = startOfCode(program);
  for (const node of program.body) {
    if (node.start < offset) continue;
    if (('declaration' in node ? node.declaration : node)?.type !== 'FunctionDeclaration') break;
    offset = node.end;
  }
  return offset;
}

/** `register(0)` registers the file, once. With a function, it registers the flags that the function reads. */
function declareRegister(
  edits: Edits,
  analysis: Analysis,
  registration: Registration,
  register: string,
): string {
  const { planId, flags, afterRegistering } = registration;
  const { options, scopes } = analysis.walk;
  const declare = declarer(analysis, flags);
  const done = `${register}$`;
  const { names, values } = scopeFlags(edits, analysis, registration, register, declare);
  const read = `for(var v=r(),o=[],i=0;i<${flags.probes};i++)o[i]=${flags.test('v', 'i')};return o`;
  const unchecked = options.isTypeScript && afterRegistering ? '\n//@ts-ignore\n' : '';
  return (
    `var ${declare([done].concat(names))};function ${register}(${declare(['r'])})${analysis.mayAddTypes ? ':void' : ''}{` +
    `if(!r){if(${done})return;${done}=1;r=function(){return${values}}}var ${declare(['g'])}=${globalObject(scopes.fileNames)};` +
    `(g.__mincov__||(g.__mincov__=[])).push(["${planId}",function(){${read}}]);${unchecked}${afterRegistering}}`
  );
}

export function addRegistration(edits: Edits, analysis: Analysis, registration: Registration): void {
  const { program, sourceType, walk } = analysis;
  const { flags, helpers } = registration;
  const register = `${flags.prefix}$`;
  const hasProbes = flags.probes > 0;
  const declarations =
    (sourceType === 'module' || !hasProbes ? '' : keepExportsVisible(edits, program, walk.source)) +
    declareRegister(edits, analysis, registration, register) +
    helpers;
  const call = `${register}(0);`;
  const end = program.body.at(-1)?.end;
  if (end === undefined) return edits.insert(walk.source.length, `\n${call}${declarations}\n`);

  if (walk.options.isTypeScript && !analysis.mayAddTypes) excuseLine(edits, analysis, end);
  const last = enclosableEnd(analysis);
  if (last) edits.wrap(last.start, last.end, 'return ', '');
  const start = startOfWork(program);
  keepJsDoc(edits, analysis, start);
  edits.insertStatement(start, last ? `(()=>{${call}` : call, BEFORE_PROBES);
  edits.insertStatement(end, last ? `${declarations}})();` : declarations, AFTER_PROBES);
  if (!hasProbes || !hasImports(program)) return;
  // The body may never run, if the cycle throws or exits. `typeof` keeps such a function usable as text.
  const callEarly = `typeof ${register}$=="number"||typeof ${register}=="function"&&${call}`;
  for (const { body } of exportedFunctions(program)) {
    edits.insertStatement(afterDirectives(body!.body, body!.start + 1), callEarly, BEFORE_PROBES);
  }
}
