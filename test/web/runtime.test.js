import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { createContext, runInContext } from 'node:vm';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { addPlan, startReceiver, storedProbes } from '../collect/receiver.js';
import { checkout, makeProject, runNode } from '../support/project.js';

function bundleRuntime(options) {
  const entryPoints = [join(checkout, 'dist/runtime/index.js')];
  return buildSync({ entryPoints, bundle: true, minify: true, write: false, ...options }).outputFiles[0].text;
}

const script = bundleRuntime({ format: 'iife', globalName: 'runtime' });

/** A realm with none of Node's globals, where `eval` throws. The test plays the network and the clock. */
function openPage() {
  const events = new EventTarget();
  const page = {
    btoa,
    AbortSignal,
    probes: [0, 0, 0],
    other: [1],
    requests: [],
    answer: async () => ({ ok: true }),
    fetch: (url, init) => (page.requests.push({ url, ...init }), page.answer()),
    setInterval: (tick, interval) => (Object.assign(page, { tick, interval }), 1),
    clearInterval: () => delete page.tick,
    addEventListener: events.addEventListener.bind(events),
    removeEventListener: events.removeEventListener.bind(events),
    dispatch: (name) => events.dispatchEvent(new Event(name)),
    sent: () => page.requests.splice(0).map(({ body }) => JSON.parse(body).hits),
  };
  page.__mincov__ = [
    ['a', () => page.probes],
    ['b', () => page.other],
  ];
  runInContext(script, createContext(page, { codeGeneration: { strings: false } }));
  return page;
}

test('the whole runtime is at most 1 kB gzipped', () => {
  const size = gzipSync(bundleRuntime({ format: 'esm' })).length;
  assert.ok(size <= 1000, `${size} bytes`);
});

test('a snapshot packs the probes into bits, and ORs the copies of a file', () => {
  const page = openPage();
  page.probes = [1, undefined, 0, 0, 0, 0, 0, 0, 1];
  page.__mincov__.push(['a', () => Uint8Array.of(0, 1, 0, 0, 0, 0, 0, 0, 0)]);
  assert.equal(
    JSON.stringify(page.runtime.takeSnapshot()),
    '{"format":"mincov-hits","version":1,"hits":{"a":"AwE=","b":"AQ=="}}',
  );
});

test('only files with new hits are sent', async () => {
  const page = openPage();
  page.runtime.startSending({ url: '/hits', interval: 500 });
  assert.equal(page.interval, 500);
  await page.tick();
  assert.deepEqual(page.sent(), [{ a: 'AA==', b: 'AQ==' }]);
  await page.tick();
  assert.deepEqual(page.sent(), []);
  page.probes[1] = 1;
  await page.tick();
  assert.deepEqual(page.sent(), [{ a: 'Ag==' }]);
});

test('leaving the page sends once, in a request that outlives it', async () => {
  const page = openPage();
  const sender = page.runtime.startSending({ url: '/hits', token: 'secret' });
  page.dispatch('visibilitychange');
  page.dispatch('pagehide');
  assert.deepEqual(
    page.requests.map(({ url, keepalive, headers }) => [url, keepalive, headers.authorization]),
    [['/hits', true, 'Bearer secret']],
  );
  await sender.stop();
  page.probes[0] = 1;
  page.dispatch('pagehide');
  assert.deepEqual([page.requests.length, page.tick], [1, undefined]);
});

test('a large app is sent in parts that can each outlive the page', async () => {
  const page = openPage();
  page.__mincov__ = Array.from({ length: 2500 }, (_, file) => [String(file).padStart(20, 'f'), () => [1]]);
  assert.equal(await page.runtime.startSending({ url: '/hits' }).flush(), true);
  assert.deepEqual(
    page.requests.map(({ keepalive, body }) => keepalive && body.length < 2 ** 15),
    [true, true, true],
  );
  assert.deepEqual(Object.assign(...page.sent()), { ...page.runtime.takeSnapshot().hits });
});

test('a part that is refused holds back no other, and is the only one sent again', async () => {
  const page = openPage();
  page.__mincov__ = Array.from({ length: 2500 }, (_, file) => [String(file).padStart(20, 'f'), () => [1]]);
  page.answer = async () => ({ ok: page.requests.length > 1 });
  const sender = page.runtime.startSending({ url: '/hits' });
  assert.equal(await sender.flush(), false);
  const [refused, ...others] = page.sent();
  assert.equal(Object.keys(Object.assign({}, refused, ...others)).length, 2500);
  page.answer = async () => ({ ok: true });
  assert.equal(await sender.flush(), true);
  assert.deepEqual(page.sent(), [refused]);
});

test('a file too large for that goes as an ordinary request', async () => {
  const page = openPage();
  page.probes = new Uint8Array(400_000);
  assert.equal(await page.runtime.startSending({ url: '/hits' }).flush(), true);
  assert.deepEqual(
    page.requests.map(({ keepalive }) => keepalive),
    [false, true],
  );
});

test('no failure reaches the application, and the hits are sent again', async () => {
  const page = openPage();
  const sender = page.runtime.startSending({ url: '/hits' });
  const failures = [
    () => Promise.reject(new Error('offline')),
    async () => ({ ok: false }),
    () => assert.fail('blocked'),
  ];
  for (page.answer of failures) assert.equal(await sender.flush(), false);
  page.answer = async () => ({ ok: true });
  assert.equal(await sender.flush(), true);
  assert.deepEqual(page.sent(), Array(4).fill({ a: 'AA==', b: 'AQ==' }));
});

test('`send` replaces HTTP, and can ask for another try', async () => {
  const page = openPage();
  const lines = [];
  const sender = page.runtime.startSending({ send: (json) => lines.push(json) > 1 });
  assert.deepEqual([await sender.flush(), await sender.flush(), await sender.flush()], [false, true, true]);
  assert.deepEqual(lines, Array(2).fill(JSON.stringify(page.runtime.takeSnapshot())));
  assert.deepEqual(page.requests, []);
});

test('in Node it reaches a real receiver, and keeps no process alive', async (t) => {
  const root = makeProject({ 'package.json': '{}' }, ['mincov']);
  const id = addPlan(root, 1, 3);
  const { url } = await startReceiver(t, root, ['--token', 'secret']);
  const program = `
    import { startSending } from 'mincov/runtime';
    globalThis.__mincov__ = [['${id}', () => [1, 0, 1]]];
    console.log(await startSending({ url: '${url}', token: 'secret' }).flush());`;
  const { status, stdout } = runNode(root, ['--input-type=module', '-e', program], { timeout: 14_000 });
  assert.deepEqual([status, stdout], [0, 'true\n']);
  assert.deepEqual(storedProbes(root, id), [0, 2]);
});
