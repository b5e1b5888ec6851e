import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { checkout, makeProject, node, userEnvironment } from '../support/project.js';
import { listItems, readReport } from '../support/report.js';

/**
 * A project with mincov installed as from a registry. A link would not do: runners treat linked code as the
 * project's own, and it would find the checkout's Vitest. `packages` is the folder of everything else.
 */
export function makeRunnerProject({ fixture, files = {}, packages = checkout }) {
  const root = makeProject(files);
  if (fixture)
    cpSync(new URL(`fixtures/${fixture}`, import.meta.url), root, { recursive: true, force: false });
  const own = join(root, 'node_modules/mincov');
  for (const part of ['dist', 'package.json'])
    cpSync(join(checkout, part), join(own, part), { recursive: true });
  link(checkout, own, Object.keys(JSON.parse(readFileSync(join(own, 'package.json'), 'utf8')).dependencies));
  const names = readdirSync(join(packages, 'node_modules')).filter((name) => !name.startsWith('.'));
  link(packages, root, [...names, '.bin']);
  return root;
}

function link(from, to, names) {
  for (const name of names) {
    const path = join(to, 'node_modules', name);
    mkdirSync(dirname(path), { recursive: true });
    symlinkSync(join(from, 'node_modules', name), path, 'junction');
  }
}

export const VITEST = 'node_modules/vitest/vitest.mjs';
export const JEST = 'node_modules/jest/bin/jest.js';
export const MINCOV = 'node_modules/mincov/dist/cli/main.js';

/** Runs Node, checks its status and returns all that it printed. `binary` names another Node. */
export function run(root, args, { status = 0, binary = node, env, timeout = 300_000 } = {}) {
  const PATH = [dirname(binary), join(root, 'node_modules/.bin'), process.env.PATH].join(':');
  const result = spawnSync(binary, args, {
    cwd: root,
    encoding: 'utf8',
    timeout,
    maxBuffer: 1 << 28,
    env: userEnvironment({ PATH, ...env }),
  });
  const output = stripVTControlCharacters(result.stdout + result.stderr);
  assert.equal(result.status, status, output);
  return output;
}

/**
 * A JSON report as sorted lines of text by file, one for each item, such as `statement 3:2 ran`. Hit counts
 * and ids are left out, and so are files without items.
 */
export function readItems(root, { folder = 'coverage', columns = true } = {}) {
  const describe = ({ kind, loc: { start }, ran }) =>
    `${kind} ${start.line}${columns ? `:${start.column}` : ''} ${ran ? 'ran' : 'missed'}`;
  const files = Object.entries(readReport(root, folder)).map(([path, file]) => [
    path,
    listItems(file).map(describe).sort(),
  ]);
  return Object.fromEntries(files.filter(([, items]) => items.length > 0));
}

/** The lines of a file that hold a statement that did not run. */
export function missedLines(items) {
  const lines = items.flatMap((item) => /^statement (\d+).* missed$/.exec(item)?.[1] ?? []).map(Number);
  return [...new Set(lines)].sort((a, b) => a - b);
}

/** What only one of two reports holds: `- file item` for the reference, `+ file item` for the other. */
export function differences(reference, other) {
  const counts = new Map();
  for (const [report, step] of [
    [reference, -1],
    [other, 1],
  ]) {
    for (const [file, items] of Object.entries(report)) {
      for (const item of items) counts.set(`${file} ${item}`, (counts.get(`${file} ${item}`) ?? 0) + step);
    }
  }
  return [...counts]
    .filter(([, count]) => count !== 0)
    .map(([item, count]) => `${count < 0 ? '-' : '+'} ${item}`);
}
