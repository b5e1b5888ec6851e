import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, makeProject, node, runMincov, runNode, userEnvironment } from '../support/project.js';
import { readReport } from '../support/report.js';

/** Node 20 spends most of its start-up on reading extra certificates. */
export const env = { NODE_EXTRA_CA_CERTS: undefined };

const [major, minor] = runNode('.', ['-p', 'process.versions.node'], { env }).stdout.split('.').map(Number);
export const stripsTypes = major > 22 || (major === 22 && minor >= 18);

export function cover(root, command, flags = [], options = {}) {
  return withoutSummary(runMincov(root, ['--reporter=json', ...flags, ...command], { env, ...options }));
}

/** Leaves on standard error only what the program wrote, and warnings. */
export function withoutSummary(run) {
  return { ...run, stderr: run.stderr.replace(/^mincov: .* probes? served .*\n/gm, '') };
}

/** The lines that have statements, none of which ran. */
export function missedLines({ statementMap, s }) {
  const ran = new Map();
  for (const [id, { start }] of Object.entries(statementMap))
    ran.set(start.line, ran.get(start.line) || s[id]);
  return [...ran.keys()].filter((line) => !ran.get(line)).sort((a, b) => a - b);
}

/** The report must hold exactly these files, and miss exactly their lines that end in `// never`. */
export function assertCovered(root, paths, folder) {
  const markedLines = (path) =>
    readFileSync(join(root, path), 'utf8')
      .split('\n')
      .flatMap((line, index) => (line.trimEnd().endsWith('// never') ? index + 1 : []));
  const report = Object.entries(readReport(root, folder));
  assert.deepEqual(
    Object.fromEntries(report.map(([path, data]) => [path, missedLines(data)])),
    Object.fromEntries(paths.map((path) => [path, markedLines(path)])),
  );
}

/**
 * Runs `node <args>` with and without mincov. Output and status must be the same, and the coverage of the
 * `covered` files, by default all scripts outside `test/`, must be as marked.
 */
export function check(files, args, { flags, packages, covered, root = makeProject(files, packages) } = {}) {
  const outcome = ({ stdout, stderr, status, signal }) => ({ stdout, stderr, status, signal });
  const plain = outcome(runNode(root, args, { env }));
  assert.deepEqual(outcome(cover(root, ['node', ...args], flags)), plain);
  const isSource = (path) => /\.[cm]?[jt]sx?$/.test(path) && !path.startsWith('test/');
  assertCovered(root, covered ?? Object.keys(files).filter(isSource));
  return { root, ...plain };
}

/** Starts mincov in a process group of its own, and resolves when the program has printed something. */
export async function startCovered(root, args, flags = []) {
  const options = { cwd: root, env: userEnvironment(env), detached: true };
  const child = spawn(node, [cli, '--reporter=json', ...flags, 'node', ...args], options);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (chunk) => (output[name] += chunk));
  const lastResort = setTimeout(() => process.kill(-child.pid, 'SIGKILL'), 60_000);
  const ended = once(child, 'close').then(([status, signal]) => {
    clearTimeout(lastResort);
    return withoutSummary({ status, signal, ...output });
  });
  await Promise.race([once(child.stdout, 'data'), ended]);
  return { child, output, ended };
}

/** A module with one function, of which `pick(true)` leaves one line unrun. */
function pickModule(header, footer = '') {
  return `${header} {
    if (first) return 'first';
    return 'second'; // never
  }
  ${footer}`;
}

export const COMMONJS = pickModule('function pick(first)', 'exports.pick = pick;');
export const ESM = pickModule('export function pick(first)');
