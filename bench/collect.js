/**
 * Loads the real `mincov collect` on loopback: throughput, memory, the speed of refusals, and what SIGKILL
 * loses. The senders share the machine with it. Usage: node bench/collect.js [seconds per row]
 */
import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { Agent, request } from 'node:http';
import {
  addPlan,
  encodeProbes,
  hitFiles,
  snapshotOf,
  startReceiver,
  storedProbes,
} from '../test/collect/receiver.js';
import { makeProject } from '../test/support/project.js';
import { median, printTable } from './support/figures.js';

const SECONDS = Number(process.argv[2] ?? 10);
const SENDERS = 64;
const FILES = 1000;
const PROBES = 400;

const pool = new Agent({ keepAlive: true });
const format = (number, digits = 0) => number.toLocaleString('en', { maximumFractionDigits: digits });

let seed = 1;
const random = (below) => (seed = (seed * 48_271) % 0x7fffffff) % below;

function post(url, body, agent = pool) {
  return new Promise((resolve) => {
    request(url, { method: 'POST', agent }, (response) =>
      response.resume().on('end', () => resolve(response.statusCode)),
    )
      .on('error', () => resolve(0))
      .end(body);
  });
}

function newProject() {
  const root = makeProject({ 'package.json': '{}' });
  return { root, ids: Array.from({ length: FILES }, (_, file) => addPlan(root, file, PROBES)) };
}

const residentMegabytes = (pid) => execFileSync('ps', ['-o', 'rss=', '-p', pid], { encoding: 'utf8' }) / 1024;

/** Visits that each load a run of `files` files, and fire a few probes in each. */
function visits(ids, files) {
  const bodies = Array.from({ length: 500 }, () => {
    const first = random(FILES - files + 1);
    const fired = () =>
      encodeProbes(
        PROBES,
        Array.from({ length: 10 }, () => random(PROBES)),
      );
    return Buffer.from(
      snapshotOf(Object.fromEntries(ids.slice(first, first + files).map((id) => [id, fired()]))),
    );
  });
  return () => bodies[random(bodies.length)];
}

/** The worst case: the `n`th snapshot fires a probe that no other does, so each must wait for the disk. */
const novelProbe = (ids, n) => ({ id: ids[n % FILES], probe: Math.floor(n / FILES) });
const novelBody = ({ id, probe }) => snapshotOf({ [id]: encodeProbes(PROBES, [probe]) });

async function sendFor(seconds, url, nextBody, agent) {
  const end = performance.now() + seconds * 1000;
  let count = 0;
  const send = async () => {
    for (; performance.now() < end; count++) {
      const status = await post(url, nextBody(), agent);
      if (status !== 204) throw new Error(`A snapshot got the status ${status}.`);
    }
  };
  await Promise.all(Array.from({ length: SENDERS }, send));
  return count;
}

async function measureLoad(name, makeBodies, agent) {
  const { root, ids } = newProject();
  const nextBody = makeBodies(ids);
  const receiver = await startReceiver(undefined, root);
  const memory = [];
  let [count, elapsed] = [0, 0];
  try {
    for (let quarter = 0; quarter < 4; quarter++) {
      const start = performance.now();
      count += await sendFor(SECONDS / 4, receiver.url, nextBody, agent);
      elapsed += performance.now() - start;
      memory.push(format(residentMegabytes(receiver.pid)));
    }
  } finally {
    await receiver.stop();
  }
  const stored = hitFiles(root).reduce((sum, file) => sum + statSync(file).size, 0);
  return [
    name,
    format(nextBody().length),
    format((count / elapsed) * 1000),
    memory.join(', '),
    format(stored / 1000),
  ];
}

async function measureRefusals() {
  const { root, ids } = newProject();
  const receiver = await startReceiver(undefined, root);
  const strangers = Array.from({ length: 30_000 }, (_, n) => [String(n).padStart(20, 'f'), 'AQ==']);
  const cases = {
    'Not JSON': '<html>',
    'Cut short, 1 MB': snapshotOf(Object.fromEntries(strangers)).slice(0, -1),
    'Hits that do not fit': snapshotOf({ [ids[0]]: 'AQ==' }),
    '30,000 unknown plans': snapshotOf(Object.fromEntries(strangers)),
    'Oversized, 100 MB': Buffer.alloc(100e6),
  };
  const rows = [];
  for (const [name, body] of Object.entries(cases)) {
    const times = [];
    let status;
    for (let round = 0; round < 9; round++) {
      const agent = new Agent({ keepAlive: true });
      const start = performance.now();
      status = await post(receiver.url, body, agent);
      times.push(performance.now() - start);
      agent.destroy();
    }
    rows.push([name, status, format(median(times), 1)]);
  }
  await receiver.stop();
  return rows;
}

async function measureKills(kills) {
  const { root, ids } = newProject();
  const acknowledged = [];
  let next = 0;
  for (let kill = 0; kill < kills; kill++) {
    const receiver = await startReceiver(undefined, root);
    const sendUntilKilled = async () => {
      for (;;) {
        const hit = novelProbe(ids, next++);
        if ((await post(receiver.url, novelBody(hit))) !== 204) return;
        acknowledged.push(hit);
      }
    };
    setTimeout(() => receiver.stop('SIGKILL'), 200 + random(300));
    await Promise.all(Array.from({ length: SENDERS }, sendUntilKilled));
  }
  await (await startReceiver(undefined, root)).stop();
  const stored = new Map(ids.map((id) => [id, storedProbes(root, id)]));
  const lost = acknowledged.filter(({ id, probe }) => !stored.get(id).includes(probe));
  return [kills, format(acknowledged.length), lost.length, hitFiles(root).length];
}

let novel = 0;
printTable(
  `The receiver under ${SENDERS} senders, for ${SECONDS} s a row (${format(FILES)} files of ${PROBES} probes)`,
  ['Snapshots', 'Bytes', 'Per second', 'Memory after each quarter (MB)', 'Stored (kB)'],
  [
    await measureLoad('20 files each', (ids) => visits(ids, 20)),
    await measureLoad('20 files, a new connection each', (ids) => visits(ids, 20), new Agent()),
    await measureLoad('200 files each', (ids) => visits(ids, 200)),
    await measureLoad(
      'Each with a new hit, so each waits for the disk',
      (ids) => () => novelBody(novelProbe(ids, novel++ % (FILES * PROBES))),
    ),
  ],
);
printTable('Refusals', ['Body', 'Status', 'Median (ms)'], await measureRefusals());
printTable(
  'SIGKILL under load',
  ['Kills', 'Hits acknowledged', 'Lost', 'Hit files at the end'],
  [await measureKills(10)],
);
pool.destroy();
