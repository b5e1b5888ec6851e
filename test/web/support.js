import assert from 'node:assert/strict';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import libInstrument from 'istanbul-lib-instrument';
import { runMincov } from '../support/project.js';

/** The text of every file under a folder, by relative path. */
export function readTree(folder, keep = () => true) {
  const paths = readdirSync(folder, { recursive: true }).filter(
    (path) => keep(path) && statSync(join(folder, path)).isFile(),
  );
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(folder, path), 'utf8')]));
}

export function succeeded(result) {
  assert.equal(result.status, 0, `${result.stdout}${result.stderr}`);
  return result;
}

export function withIstanbul(source, path) {
  const options = { esModules: true, coverageGlobalScope: 'globalThis', coverageGlobalScopeFunc: false };
  const parserPlugins = path.endsWith('.ts') ? ['typescript'] : [];
  const instrumenter = libInstrument.createInstrumenter({ ...options, parserPlugins });
  return { code: instrumenter.instrumentSync(source, path), coverage: instrumenter.lastFileCoverage() };
}

/** Per file of an Istanbul coverage object, whether each item ran, by kind and place. */
export function answersOf(coverage, root) {
  const at = ({ start, end }) => `${start.line}:${start.column}-${end.line}:${end.column}`;
  const files = Object.values(coverage).map(({ path, statementMap, fnMap, branchMap, s, f, b }) => {
    const items = [
      ...Object.keys(s).map((id) => [`statement ${at(statementMap[id])}`, s[id] > 0]),
      ...Object.keys(f).map((id) => [`function ${at(fnMap[id].loc)}`, f[id] > 0]),
      ...Object.keys(b).flatMap((id) =>
        b[id].map((count, arm) => [
          `arm ${arm} of ${branchMap[id].type} ${at(branchMap[id].loc)}`,
          count > 0,
        ]),
      ),
    ];
    return [relative(root, path), Object.fromEntries(items)];
  });
  return Object.fromEntries(files.filter(([, items]) => Object.keys(items).length > 0));
}

/** What `mincov report` says, which must come without a warning. */
export function reportedAnswers(root) {
  const { stderr } = succeeded(runMincov(root, ['report', '--reporter', 'json']));
  assert.doesNotMatch(stderr, /\[[a-z-]+\]$/m);
  return answersOf(JSON.parse(readFileSync(join(root, 'coverage/coverage-final.json'), 'utf8')), root);
}

/** The lines where an item starts that did not run. */
export function missedLines(items) {
  const missed = Object.keys(items).filter((item) => !items[item]);
  return [...new Set(missed.map((item) => Number(/(\d+):/.exec(item)[1])))].sort((a, b) => a - b);
}

export function missedByFile(root) {
  const answers = Object.entries(reportedAnswers(root));
  return Object.fromEntries(answers.map(([path, items]) => [path, missedLines(items)]));
}
