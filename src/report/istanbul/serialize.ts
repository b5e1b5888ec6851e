/** The JSON text of a file's coverage, straight from its plan's rows: the objects would cost far more. */
import { END_OF_LINE } from '../../data/formats.js';
import { FUNCTION_ROW, ROW, type StoredItems } from '../../data/stored-plan.js';

/** Joining a few entries at a time lets their pieces be collected while they are young. */
const BATCH = 256;

/** The same text as `JSON.stringify` makes of `toFileCoverage`. */
export function toCoverageJson(file: StoredItems, facts: Uint8Array, path: string): string {
  const { statements, functions, functionNames, branches, branchTypes, arms } = file;
  const statementCount = statements.length / ROW;
  const ran = (rows: number[], at: number): number => (facts[rows[at]] === 1 ? 1 : 0);
  const firstArm = [0];
  for (let id = 0; id < branchTypes.length; id++) firstArm.push(firstArm[id] + ROW * branches[ROW * id]);
  const eachArm = (id: number, show: (at: number) => string | number): string => {
    let list = '';
    for (let at = firstArm[id]; at < firstArm[id + 1]; at += ROW) list += list ? `,${show(at)}` : show(at);
    return `[${list}]`;
  };
  const armRange = (at: number): string =>
    arms[at + 1] === 0 ? '{"start":{},"end":{}}' : range(arms, at + 1);
  const armRan = (at: number): number => ran(arms, at);

  const statementMap = byId(statementCount, (id) => range(statements, ROW * id + 1));
  const fnMap = byId(functionNames.length, (id) => {
    const at = FUNCTION_ROW * id;
    const places = `"decl":${range(functions, at + ROW)},"loc":${range(functions, at + 1)}`;
    return `{"name":${JSON.stringify(functionNames[id])},${places},"line":${functions[at + 1]}}`;
  });
  const branchMap = byId(branchTypes.length, (id) => {
    const head = `"loc":${range(branches, ROW * id + 1)},"type":${JSON.stringify(branchTypes[id])}`;
    return `{${head},"locations":${eachArm(id, armRange)},"line":${branches[ROW * id + 1]}}`;
  });
  const s = byId(statementCount, (id) => ran(statements, ROW * id));
  const f = byId(functionNames.length, (id) => ran(functions, FUNCTION_ROW * id));
  const b = byId(branchTypes.length, (id) => eachArm(id, armRan));
  const maps = `"statementMap":${statementMap},"fnMap":${fnMap},"branchMap":${branchMap}`;
  return `{"path":${JSON.stringify(path)},${maps},"s":${s},"f":${f},"b":${b}}`;
}

function byId(count: number, show: (id: number) => string | number): string {
  const batches: string[] = [];
  for (let id = 0; id < count;) {
    const entries: string[] = [];
    for (const end = Math.min(id + BATCH, count); id < end; id++) entries.push(`"${id}":${show(id)}`);
    batches.push(entries.join());
  }
  return `{${batches.join()}}`;
}

function range(rows: number[], at: number): string {
  const endColumn = rows[at + 3] === END_OF_LINE ? null : rows[at + 3];
  return `{"start":{"line":${rows[at]},"column":${rows[at + 1]}},"end":{"line":${rows[at + 2]},"column":${endColumn}}}`;
}
