/** Builds programs with the wrappers, and reads their coverage. */
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkout, runMincov, succeeded, userEnvironment } from '../support/project.js';
import { listItems, nameItem, readReport } from '../support/report.js';

export const CC = join(checkout, 'dist/native/bin/mincov-cc');
export const CXX = join(checkout, 'dist/native/bin/mincov-c++');

export const fixturePath = (path) => join(checkout, 'test/llvm/fixtures', path);
export const fixture = (path) => readFileSync(fixturePath(path), 'utf8');

export function run(cwd, [command, ...args], env, options) {
  const result = spawnSync(command, args, {
    cwd,
    encoding: 'utf8',
    env: userEnvironment(env),
    maxBuffer: 1 << 28,
    ...options,
  });
  if (result.error && result.error.code !== 'ETIMEDOUT') throw result.error;
  return result;
}

export const build = (...args) => succeeded(run(...args));

/** Runs a command under mincov. `report` is Istanbul's JSON, by path within the project. */
export function cover(root, command, { flags = [], env } = {}) {
  const result = runMincov(root, ['--reporter', 'json', ...flags, ...command], { env });
  return { ...result, report: readReport(root) };
}

/** Whether each item ran, by a name such as `a.c statement 3:2-3:9`. */
export function answersOf(report) {
  const answers = new Map();
  for (const [path, file] of Object.entries(report)) {
    for (const item of listItems(file)) {
      let name = `${path} ${nameItem(item)}`;
      while (answers.has(name)) name += ' again';
      answers.set(name, item.ran);
    }
  }
  return answers;
}

/** Whether each line ran, by a name such as `a.c:3`. */
export function linesOf(report) {
  const entries = Object.entries(report).flatMap(([path, { statementMap, s }]) =>
    Object.entries(statementMap).map(([id, { start }]) => [`${path}:${start.line}`, s[id] > 0]),
  );
  return new Map(entries);
}

/** The names that only one of two maps has, or that they answer differently. */
export function differences(one, other) {
  return [...new Set([...one.keys(), ...other.keys()])].filter((name) => one.get(name) !== other.get(name));
}
