/** Reads Istanbul's JSON, whichever tool wrote it. */
import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';

/** A coverage object, by path within the project. */
export function byProjectPath(coverage, root) {
  return Object.fromEntries(Object.entries(coverage).map(([path, file]) => [relative(root, path), file]));
}

/** The last JSON report, by path within the project. */
export function readReport(root, folder = 'coverage') {
  return byProjectPath(JSON.parse(readFileSync(join(root, folder, 'coverage-final.json'), 'utf8')), root);
}

/** A file's items, without their ids and hit counts. */
export function listItems({ statementMap, fnMap, branchMap, s, f, b }) {
  const item = (kind, loc, count) => ({ kind, loc, ran: count > 0 });
  return [
    ...Object.entries(statementMap).map(([id, loc]) => item('statement', loc, s[id])),
    ...Object.entries(fnMap).map(([id, { loc }]) => item('function', loc, f[id])),
    ...Object.entries(branchMap).flatMap(([id, { type, loc }]) =>
      b[id].map((count, arm) => item(`arm ${arm} of ${type}`, loc, count)),
    ),
  ];
}

/** Such as `statement 3:2-3:9`. */
export function nameItem({ kind, loc: { start, end } }) {
  return `${kind} ${start.line}:${start.column}-${end.line}:${end.column}`;
}
