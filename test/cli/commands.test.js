import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { read, record, SIGN } from '../data/recording.js';
import { checkout, cli, makeProject, node, runMincov, userEnvironment } from '../support/project.js';

const APP = {
  'package.json': '{}',
  'lib/sign.js': `${SIGN}module.exports = sign;\n`,
  'lib/idle.js': 'idle();\n',
  'test/main.js':
    "console.log(require('../lib/sign.js')(Number(process.argv[2])));\nprocess.exitCode = process.argv[3];\n",
};

const mincov = (root, line) => runMincov(root, line.split(' '));

function assertRefused({ status, stdout, stderr }, message, expectedStatus = 1) {
  assert.match(stderr, message);
  assert.doesNotMatch(stderr, /^\s+at /m);
  assert.deepEqual([status, stdout], [expectedStatus, '']);
}

test("a run prints the command's output and the report, and tells of probes on standard error", () => {
  const { status, stdout, stderr } = mincov(makeProject(APP), 'node test/main.js 1');
  assert.match(stdout, /^1\n-+\|[^]*sign\.js +\| +66\.66 \| +50 \| +100 \| +75 \| 4 +\n[-|]+\n$/);
  assert.match(
    stderr,
    /^mincov: [1-9] probes served 11 items\. Coverage is yes or no: there are no hit counts\.\n$/,
  );
  assert.equal(status, 0);
});

test('runs add up with --no-clean, keep what --all found, and are otherwise cleaned', async () => {
  const root = makeProject(APP);
  assert.equal(mincov(root, '--silent --all node test/main.js 1').stdout, '1\n');
  mincov(root, 'run -s --no-clean -- node test/main.js 0');
  assert.deepEqual((await read(root)).missed, { 'lib/idle.js': [1], 'lib/sign.js': [] });
  const { stdout, stderr } = mincov(root, '--reporter=text-lcov --clean=false report');
  assert.match(stdout, /^TN:\nSF:lib\/idle\.js\n[^]*end_of_record\n$/);
  assert.match(stderr, /--clean has no meaning here/);
  mincov(root, '-s node test/main.js -1');
  assert.deepEqual((await read(root)).missed, { 'lib/sign.js': [3, 4] });
});

test("a missed threshold fails the run, but the command's own status comes first", () => {
  const root = makeProject(APP);
  assert.equal(mincov(root, '--100 node test/main.js 1 7').status, 7);
  const missed = mincov(root, '--check-coverage node test/main.js 1');
  assert.match(missed.stderr, /^ERROR: Coverage for lines \(75%\) does not meet global threshold \(90%\)$/m);
  assert.equal(missed.status, 1);
  assert.equal(mincov(root, 'check-coverage --lines 75').status, 0);
  assertRefused(
    mincov(root, 'check-coverage --lines 0 --branches 51 --per-file'),
    /branches \(50%\) .* for .*sign\.js/,
  );
});

test('a command ended by a signal is reported, and mincov ends the same way', () => {
  const root = makeProject({
    'package.json': '{}',
    'a.js': "process.kill(process.pid, 'SIGTERM');\nsetInterval(() => {}, 1e3);",
  });
  const { stdout, signal } = mincov(root, 'node a.js');
  assert.deepEqual([/a\.js +\|/.test(stdout), signal], [true, 'SIGTERM']);
});

test('a run inside a run leaves the hits of the outer one alone', async () => {
  const root = makeProject(APP);
  runMincov(root, ['-s', 'sh', '-c', 'node test/main.js 0 && node "$0" -s node test/main.js 1', cli]);
  assert.deepEqual((await read(root)).files['lib/sign.js'].b, { 0: [0, 1], 1: [1, 1] });
});

test('a run that covered no file says why', () => {
  const root = makeProject({ ...APP, 'test.js': '', 'lib/only.es6': '' });
  const cause = (line) => /No file was covered: (.*) \[no-coverage\]/.exec(mincov(root, line).stderr)?.[1];
  assert.match(cause('node test.js'), /test\.js matches the default exclude pattern "test\{,-\*\}/);
  assert.match(cause('--include src node test/main.js'), /--include \(src\) selects no file in /);
  assert.match(cause('--all node --version'), /no Node process .* ran a file/);
  record(root, 'lib/idle.js', '', { compile: (code) => `const idle = () => {}; ${code}` });
  assert.match(cause('report -x lib'), /lib\/(idle|sign)\.js matches the exclude pattern "lib"/);
  assertRefused(mincov(root, 'report -t absent'), /absent does not exist\. Run `mincov <command>` first/);
});

test('mistakes are refused before the command runs', () => {
  const root = makeProject({ ...APP, taken: '' });
  assertRefused(
    mincov(root, '-r htlm node test/main.js'),
    /There is no reporter "htlm"\. Did you mean html\?/,
  );
  assertRefused(
    mincov(root, '-t taken node test/main.js'),
    /Cannot write to the data folder .*taken: .* \[unwritable\]/,
  );
  assertRefused(mincov(root, '--all'), /Name a command to run/);
  assertRefused(mincov(root, 'reprot'), /Cannot run "reprot".* Did you mean `mincov report`\?/, 127);
});

test('a report that does not fit on the disk is a clear error, and leaves the old one whole', () => {
  const root = makeProject({
    'package.json': '{}',
    'a.js': SIGN.repeat(20),
    'coverage/coverage-final.json': 'old',
  });
  record(root, 'a.js');
  const limited = [
    '-c',
    'ulimit -f 1; unset MINCOV_SETTINGS; exec "$@"',
    'sh',
    node,
    cli,
    'report',
    '-r',
    'json',
  ];
  assertRefused(
    spawnSync('sh', limited, { cwd: root, encoding: 'utf8', env: userEnvironment() }),
    /coverage-final\.json: .* \[disk-full\]/,
  );
  assert.deepEqual(readdirSync(join(root, 'coverage')), ['coverage-final.json']);
  assert.equal(readFileSync(join(root, 'coverage/coverage-final.json'), 'utf8'), 'old');
});

test('help and version go to standard output, and docs/cli.md has every flag', () => {
  const manual = readFileSync(join(checkout, 'docs/cli.md'), 'utf8');
  for (const line of ['--help', 'help merge', 'instrument -h']) {
    const flags = mincov(checkout, line).stdout.match(/(?<=^ {2}(-\w,| {3}) )--[\w-]+/gm);
    assert.ok(flags.length > 5);
    assert.deepEqual(
      flags.filter((flag) => !manual.includes(flag)),
      [],
    );
  }
  assert.equal(
    mincov(checkout, '--version').stdout,
    `${JSON.parse(readFileSync(join(checkout, 'package.json'))).version}\n`,
  );
});

test("merge takes nyc's form, but never overwrites another tool's data", async () => {
  const root = makeProject({ 'package.json': '{}', 'a.js': SIGN, 'junk.txt': 'junk' });
  const written = () => JSON.parse(readFileSync(join(root, 'out.json')))[join(root, 'a.js')];
  record(root, 'a.js', 'sign(1)', { dataDir: join(root, 'shards/1') });
  assert.equal(mincov(root, 'merge shards out.json').status, 0);
  record(root, 'a.js', 'sign(-1)', { dataDir: join(root, 'shards/2') });
  mincov(root, 'merge shards out.json');
  assert.deepEqual(written().s, { 0: 1, 1: 1, 2: 1, 3: 1, 4: 0 });

  writeFileSync(
    join(root, 'out.json'),
    JSON.stringify({ [join(root, 'a.js')]: { ...written(), mincovSource: undefined } }),
  );
  assertRefused(mincov(root, 'merge shards out.json'), /out\.json could be an input or the output/);
  assertRefused(mincov(root, 'merge out.json junk.txt'), /Merged 1 file [^]* no coverage data in junk\.txt/);
  assert.deepEqual((await read(root)).missed, { 'a.js': [4] });
  assertRefused(mincov(root, 'merge absent'), /Cannot read absent: it does not exist/);
});

test('an instrumented folder runs under mincov, and is reported against the originals', async () => {
  const latin1 = Buffer.from("'é';", 'latin1');
  const root = makeProject({
    ...APP,
    'lib/bad.js': 'a b',
    'lib/old.js': latin1,
    'lib/data.txt': 'data',
    'out/keep.js': 'mine',
  });
  const { status, stderr } = mincov(root, 'instrument --complete-copy --delete --produce-source-map . out');
  assert.match(stderr, /bad\.js:1.* \[parse-error\]\n.*old\.js is not UTF-8.*\n.*Instrumented 2 files/);
  assert.equal(status, 0);
  const open = (name) => readFileSync(join(root, 'out', name), 'latin1');
  assert.deepEqual(['lib/bad.js', 'lib/old.js', 'lib/data.txt', 'keep.js'].map(open), [
    'a b',
    "'é';",
    'data',
    'mine',
  ]);
  assert.deepEqual(JSON.parse(open('lib/sign.js.map')).sources, ['../../lib/sign.js']);
  mincov(root, '-s -x test -x out/test node out/test/main.js 1');
  assert.deepEqual((await read(root)).missed, { 'lib/sign.js': [4] });
});

test('instrument overwrites its input only when told to, and the report still has the original', () => {
  const root = makeProject(APP);
  assertRefused(mincov(root, 'instrument lib lib'), /would overwrite/);
  assertRefused(mincov(root, 'instrument absent.js out.js'), /Cannot read absent\.js/);
  assert.equal(existsSync(join(root, 'out.js')), false);
  const printed = mincov(root, 'instrument lib/sign.js').stdout;
  mincov(root, 'instrument --in-place lib');
  assert.equal(readFileSync(join(root, 'lib/sign.js'), 'utf8'), printed);
  assertRefused(mincov(root, 'instrument lib/sign.js again.js'), /already instrumented/);
  assert.doesNotMatch(mincov(root, '-r html node test/main.js 1').stderr, /changed/);
  const page = readFileSync(join(root, 'coverage/sign.js.html'), 'utf8');
  assert.deepEqual([page.includes('function sign(n) {\n'), page.includes('__mincov__')], [true, false]);
});

test('instrument refuses an output above its input if one file would replace another', () => {
  const root = makeProject({ 'package.json': '{}', 'lib/a.js': 'outer();', 'lib/lib/a.js': 'inner();' });
  assertRefused(mincov(root, 'instrument lib .'), /would overwrite .*lib\/a\.js/);
  assert.equal(readFileSync(join(root, 'lib/a.js'), 'utf8'), 'outer();');
});

test('instrument takes a WebAssembly module', async () => {
  // (module (func (export "f")))
  const bytes = Buffer.from('0061736d0100000001040160000003020100070501016600000a040102000b', 'hex');
  const script =
    "new WebAssembly.Instance(new WebAssembly.Module(require('fs').readFileSync('out.wasm'))).exports.f()";
  const root = makeProject({ 'package.json': '{}', 'a.wasm': bytes, 'test.js': script });
  assert.match(mincov(root, 'instrument a.wasm out.wasm').stderr, /Instrumented 1 file with 1 probe /);
  mincov(root, '-s --wasm node test.js');
  assert.deepEqual((await read(root)).files['a.wasm'].f, { 0: 1 });
});
