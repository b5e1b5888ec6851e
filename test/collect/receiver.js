import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { savePlan } from '../../dist/data/store.js';
import { cli, node, userEnvironment } from '../support/project.js';

/** Runs the real `mincov collect` on a free loopback port, until `stop` or the end of the test. */
export async function startReceiver(test, root, args = [], env = {}) {
  const child = spawn(node, [cli, 'collect', '--port', '0', ...args], {
    cwd: root,
    env: userEnvironment(env),
  });
  const closed = once(child, 'close');
  let log = '';
  child.stderr.on('data', (text) => (log += text));
  const stop = async (signal = 'SIGTERM') => {
    child.kill(signal);
    const [status] = await closed;
    return { status, log };
  };
  test?.after(() => stop('SIGKILL'));
  const [url] = await Promise.race([once(createInterface(child.stdout), 'line'), closed.then(() => [])]);
  if (!url) throw new Error(`The receiver did not start:\n${log}`);
  return { url, pid: child.pid, stop };
}

/** Saves a plan that has only probes, and returns its id. */
export function addPlan(root, number, probes) {
  const id = number.toString(16).padStart(20, '0');
  savePlan(join(root, '.mincov'), { format: 'mincov-plan', version: 1, id, probes, rules: [], files: [] });
  return id;
}

export function encodeProbes(probes, fired) {
  const bytes = Buffer.alloc(Math.ceil(probes / 8));
  for (const probe of fired) bytes[probe >> 3] |= 1 << (probe & 7);
  return bytes.toString('base64');
}

export const snapshotOf = (hits) => JSON.stringify({ format: 'mincov-hits', version: 1, hits });

export function hitFiles(root) {
  const folder = join(root, '.mincov/hits');
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return names.filter((name) => name.endsWith('.json')).map((name) => join(folder, name));
}

/** The probes of a plan that the data folder has as fired, in order. */
export function storedProbes(root, id) {
  const fired = new Set();
  for (const file of hitFiles(root)) {
    const bytes = Buffer.from(JSON.parse(readFileSync(file, 'utf8')).hits[id] ?? '', 'base64');
    for (let probe = 0; probe < bytes.length * 8; probe++) {
      if (bytes[probe >> 3] & (1 << (probe & 7))) fired.add(probe);
    }
  }
  return [...fired].sort((a, b) => a - b);
}

export async function post(url, body, headers = {}) {
  const response = await fetch(url, { method: 'POST', body, headers });
  return { status: response.status, text: await response.text(), headers: response.headers };
}
