import assert from 'node:assert/strict';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import libInstrument from 'istanbul-lib-instrument';
import { runMincov, succeeded } from '../support/project.js';
import { byProjectPath, listItems, nameItem, readReport } from '../support/report.js';

/** The text of every file under a folder, by relative path. */
export function readTree(folder, keep = () => true) {
  const paths = readdirSync(folder, { recursive: true }).filter(
    (path) => keep(path) && statSync(join(folder, path)).isFile(),
  );
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(folder, path), 'utf8')]));
}

export function withIstanbul(source, path) {
  const options = { esModules: true, coverageGlobalScope: 'globalThis', coverageGlobalScopeFunc: false };
  const parserPlugins = path.endsWith('.ts') ? ['typescript'] : [];
  const instrumenter = libInstrument.createInstrumenter({ ...options, parserPlugins });
  return { code: instrumenter.instrumentSync(source, path), coverage: instrumenter.lastFileCoverage() };
}

/** Per file of an Istanbul coverage object, whether each item ran, by kind and place. */
export function answersOf(coverage, root) {
  return answersByFile(byProjectPath(coverage, root));
}

function answersByFile(report) {
  const files = Object.entries(report).map(([path, file]) => [
    path,
    listItems(file).map((item) => [nameItem(item), item.ran]),
  ]);
  return Object.fromEntries(
    files.filter(([, items]) => items.length > 0).map(([path, items]) => [path, Object.fromEntries(items)]),
  );
}

/** What `mincov report` says, which must come without a warning. */
export function reportedAnswers(root) {
  const { stderr } = succeeded(runMincov(root, ['report', '--reporter', 'json']));
  assert.doesNotMatch(stderr, /\[[a-z-]+\]$/m);
  return answersByFile(readReport(root));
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
