import assert from 'node:assert/strict';
import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { makeProject, runMincov } from '../support/project.js';
import { addPlan, encodeProbes, post, snapshotOf, startReceiver, storedProbes } from './receiver.js';

async function setUp(t, args, env) {
  const root = makeProject({ 'package.json': '{}' });
  const id = addPlan(root, 1, 10);
  const firing = (...fired) => snapshotOf({ [id]: encodeProbes(10, fired) });
  return { root, id, firing, ...(await startReceiver(t, root, args, env)) };
}

/** Sends the start of a body and waits for the answer, which must come before the rest. */
async function postPart(url, part, headers) {
  const sending = request(url, { method: 'POST', headers, agent: false }).on('error', () => {});
  sending.write(part);
  const [response] = await once(sending, 'response');
  return { status: response.statusCode, text: await text(response) };
}

test('by default it listens on loopback, for pages of this machine and for servers', async (t) => {
  const { root, id, url, firing } = await setUp(t);
  assert.match(url, /^http:\/\/127\.0\.0\.1:\d+\/$/);
  assert.equal((await post(url, firing(0))).status, 204);
  assert.equal((await post(`${url}any/path`, firing(1), { origin: 'http://localhost:5173' })).status, 204);
  for (const origin of ['https://example.com', 'http://localhost.example.com', 'null']) {
    const answer = await post(url, firing(2), { origin });
    assert.equal(answer.status, 403);
    assert.equal(answer.headers.get('access-control-allow-origin'), null);
  }
  assert.equal((await fetch(url)).status, 405);
  assert.deepEqual(storedProbes(root, id), [0, 1]);
});

test('--origin replaces the default, and preflights are answered', async (t) => {
  const { root, id, url, firing } = await setUp(t, ['--origin', 'https://App.example.com:443/']);
  const origin = 'https://app.example.com';
  const preflight = await fetch(url, { method: 'OPTIONS', headers: { origin } });
  assert.equal(preflight.headers.get('access-control-allow-origin'), origin);
  assert.match(preflight.headers.get('access-control-allow-headers'), /authorization/);
  assert.equal((await post(url, firing(0), { origin })).status, 204);
  assert.equal((await post(url, firing(1), { origin: 'http://app.example.com' })).status, 403);
  assert.equal((await post(url, firing(2), { origin: 'http://localhost:5173' })).status, 403);
  assert.deepEqual(storedProbes(root, id), [0]);
});

test('a token is taken from the header or the query, and never logged', async (t) => {
  const { root, id, url, firing, stop } = await setUp(t, [], { MINCOV_TOKEN: 'right' });
  assert.equal((await post(url, firing(0))).status, 401);
  assert.equal((await post(url, firing(1), { authorization: 'Bearer rightish' })).status, 401);
  assert.equal((await post(url, firing(2), { authorization: 'Bearer right' })).status, 204);
  assert.equal((await post(`${url}?token=right`, firing(3))).status, 204);
  assert.deepEqual(storedProbes(root, id), [2, 3]);
  const { log, status } = await stop();
  assert.equal(status, 0);
  assert.doesNotMatch(log, /right/);
  assert.equal(log.match(/token-refused/g).length, 1, 'a repeated refusal is logged once');
});

test('malformed snapshots, and hits that contradict their plan, store nothing', async (t) => {
  const { root, id, url, firing } = await setUp(t);
  const other = addPlan(root, 2, 8);
  const cases = [
    ['', 400, /is empty/],
    [firing(0).slice(0, -3), 400, /cut short/],
    [Buffer.from([0xff, 0, 1, 2, 3]), 400, /not JSON/],
    ['null', 400, /not in the mincov-hits format/],
    ['['.repeat(100_000) + ']'.repeat(100_000), 400, /not in the mincov-hits format/],
    [firing(0).replace('"version":1', '"version":2'), 400, /Upgrade mincov/],
    [snapshotOf([]), 400, /no "hits" object/],
    [snapshotOf({ '../../package': 'AQ==' }), 400, /no plan id/],
    [snapshotOf({ ['__proto__']: 'AQ==' }), 400, /no plan id/],
    [snapshotOf({ [id]: [1, 0] }), 400, /not base64/],
    [snapshotOf({ [id]: 'A!QA=' }), 400, /not base64/],
    [snapshotOf({ [other]: 'AQ==', [id]: encodeProbes(8, [0]) }), 422, /do not fit its 10 probes/],
    [snapshotOf({ [id]: encodeProbes(24, [0]) }), 422, /do not fit/],
    [firing(10), 422, /do not fit/],
  ];
  for (const [body, status, message] of cases) {
    const answer = await post(url, body);
    assert.match(answer.text, message);
    assert.equal(answer.status, status);
  }
  assert.equal((await post(url, `\uFEFF${firing(9)}\r\n`)).status, 204);
  assert.deepEqual([storedProbes(root, id), storedProbes(root, other)], [[9], []]);
});

test('an unknown plan is refused until it arrives, and costs the known ones nothing', async (t) => {
  const { root, id, url } = await setUp(t);
  const later = '2'.padStart(20, '0');
  const body = snapshotOf({ [id]: encodeProbes(10, [4]), [later]: encodeProbes(3, [2]) });
  const answer = await post(url, body);
  assert.equal(answer.status, 422);
  assert.match(answer.text, new RegExp(`lacks 1 of the snapshot's 2 plans, such as ${later}`));
  assert.deepEqual([storedProbes(root, id), storedProbes(root, later)], [[4], []]);
  addPlan(root, 2, 3);
  assert.equal((await post(url, body)).status, 204);
  assert.deepEqual(storedProbes(root, later), [2]);
});

test('a large body is refused before its end, whether or not it states its length', async (t) => {
  const { url, firing } = await setUp(t, ['--max-body', '1000']);
  assert.equal((await postPart(url, '{', { 'content-length': 2 ** 32 })).status, 413);
  assert.equal((await postPart(url, ' '.repeat(1001))).status, 413);
  assert.match((await post(url, ' '.repeat(3_000_000))).text, /larger than 1000 bytes.*--max-body/);
  assert.equal((await post(url, firing(0).padEnd(1000))).status, 204);
});

test('a sender that stalls or leaves is let go', async (t) => {
  const { url, firing } = await setUp(t, ['--timeout', '300']);
  const open = (start) => {
    const socket = connect(new URL(url).port, '127.0.0.1');
    socket.write(start);
    return socket;
  };
  open('POST / HTTP/1.1\r\nhost: x\r\ncontent-length: 99\r\n\r\n{').end().resume();
  const [body, headers, silent] = await Promise.all([
    postPart(url, '{'),
    text(open('POST / HTTP/1.1\r\nhost: x\r\n')),
    text(open('')),
  ]);
  assert.equal(body.status, 408);
  assert.match(headers, /^HTTP\/1.1 408/);
  assert.match(silent, /^(HTTP\/1.1 408|$)/);
  assert.equal((await post(url, firing(0))).status, 204);
});

test('a receiver that cannot start says why', async (t) => {
  const { root, url } = await setUp(t);
  const cases = [
    [['--port', new URL(url).port], /the port is in use/],
    [['--origin', 'app.example.com'], /takes a scheme and a host/],
    [['--temp-dir', 'package.json/data'], /Cannot write .* is a file, not a folder/],
    [[], /not empty/, { MINCOV_TOKEN: '' }],
  ];
  for (const [args, message, env] of cases) {
    const { status, stdout, stderr } = runMincov(root, ['collect', ...args], { env, timeout: 20_000 });
    assert.match(stderr, message);
    assert.doesNotMatch(stderr, /^\s+at /m);
    assert.deepEqual([status, stdout], [1, '']);
  }
});
