import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { snippet } from '../support/docs.js';
import { checkout, makeProject, runMincov, runNode, succeeded } from '../support/project.js';
import { withSection } from './encode.js';
import { EXAMPLE, fixtures, reported, wat } from './support.js';

const fixture = (file) => readFileSync(join(fixtures, file));
const numbers = (count) => Array.from({ length: count }, (_, at) => at);

/** `pick(n)` calls `case<n>`, so the functions that ran show which calls were seen. */
const picker = (extra = '') =>
  wat(`(module ${extra}
    ${numbers(10)
      .map((at) => `(func $case${at} (result i32) (i32.const ${at}))`)
      .join(' ')}
    (func $pick (export "pick") (param i32) (result i32)
      ${numbers(10)
        .map((at) => `(if (i32.eq (local.get 0) (i32.const ${at})) (then (return (call $case${at}))))`)
        .join(' ')}
      (i32.const -1)))`);
const picked = (file) => numbers(10).filter((at) => file.functions[`case${at}`]);

function cover(root, args, status = 0) {
  const run = runMincov(root, ['--wasm', '--reporter', 'json', 'node', '--no-warnings', ...args]);
  assert.equal(run.status, status, run.stderr);
  return { ...run, files: reported(root) };
}

test('every entry point is covered, in workers too, and the program sees no difference', () => {
  const root = makeProject({
    'pick.wasm': picker(),
    'main.mjs': fixture('entry-points.mjs'),
    'worker.cjs': `const [source, at] = require('node:worker_threads').workerData;
      WebAssembly.instantiate(source).then((made) => (made.instance ?? made).exports.pick(at));`,
  });
  const { stdout, stderr, files } = cover(root, ['main.mjs']);
  assert.equal(stdout, runNode(root, ['main.mjs']).stdout);
  assert.deepEqual(Object.keys(files).sort(), ['main.mjs', 'pick.wasm', 'worker.cjs']);
  assert.deepEqual(picked(files['pick.wasm']), numbers(9));
  assert.equal(stderr.match(/\[wasm-no-lines\]/g).length, 1);
});

test('instances are merged and freed, and lose no hit', () => {
  const extra = `(import "env" "callback" (func $callback)) (memory (export "memory") 128)
    (table (export "table") 1 funcref) (elem (i32.const 0) $inTable)
    (func $inTable (param i32) (drop (call $pick (local.get 0))))
    (func (export "later") (call $callback) (drop (call $case5)))`;
  const root = makeProject({ 'pick.wasm': picker(extra), 'main.mjs': fixture('many-instances.mjs') });
  const { stdout, files } = cover(root, ['--expose-gc', 'main.mjs']);
  const { freed, grown } = JSON.parse(stdout);
  assert.ok(freed >= 121, `${freed} of 123 were freed`);
  assert.ok(grown < 400 << 20, `100 memories of 8 MB took ${grown} bytes`);
  assert.deepEqual(picked(files['pick.wasm']), numbers(6));
});

const exiting = () =>
  wat(`(module
    (import "wasi_snapshot_preview1" "proc_exit" (func $exit (param i32)))
    (memory (export "memory") 1)
    (func $after)
    (func $main (export "_start") (call $exit (i32.const 7)) (if (i32.const 1) (then (call $after)))))`);

test('hits are exact when WASI ends the process', () => {
  const root = makeProject({ 'app.wasm': exiting(), 'run.mjs': fixture('run-wasi.mjs') });
  const { files } = cover(root, ['run.mjs', 'app.wasm'], 7);
  assert.deepEqual(files['app.wasm'], {
    lines: { 2: false, 4: true, 5: false },
    functions: { after: false, main: true },
  });
});

const instance = (imports) => `new WebAssembly.Instance(compiled, { wasi_snapshot_preview1: ${imports} })`;
const started = (imports) => `const made = ${instance(imports)}; process.exitCode = wasi.start(made)`;

// `--trace-exit` speaks only of an exit that goes through Node, which first stops V8's threads.
for (const { name, run, returnOnExit = false, status = 7, stdout = '', isOrderly = true } of [
  { name: 'as it is', run: `wasi.start(${instance('wasi.wasiImport')})` },
  { name: 'copied', run: started('{ ...wasi.wasiImport }') },
  { name: 'wrapped', run: started('{ proc_exit: own.proc_exit.bind(wasi.wasiImport) }'), stdout: 'own\n' },
  {
    name: 'told to return',
    run: started('wasi.wasiImport'),
    returnOnExit: true,
    stdout: 'listener\n',
    isOrderly: false,
  },
  {
    name: 'before the start',
    run: `try { ${instance('wasi.wasiImport')}.exports._start(); } catch ({ code }) { console.log(code); }`,
    status: 0,
    stdout: 'ERR_WASI_NOT_STARTED\nlistener\n',
    isOrderly: false,
  },
]) {
  test(`WASI's exit, ${name}, does what a plain run does and races no compiler thread`, () => {
    const main = `const wasi = new (require('node:wasi').WASI)({ version: 'preview1', returnOnExit: ${returnOnExit} });
      const own = { proc_exit(status) { console.log('own'); this.proc_exit(status); } };
      process.on('exit', () => console.log('listener'));
      const compiled = new WebAssembly.Module(require('node:fs').readFileSync('app.wasm'));
      ${run}`;
    const root = makeProject({ 'app.wasm': exiting(), 'main.cjs': main });
    const plain = runNode(root, ['main.cjs']);
    assert.deepEqual([plain.status, plain.stdout], [status, stdout]);
    const covered = cover(root, ['--trace-exit', 'main.cjs'], status);
    assert.equal(covered.stdout, stdout);
    assert.equal(covered.stderr.includes('Exited the environment'), isOrderly);
    assert.deepEqual(covered.files['app.wasm'].functions, { after: false, main: true });
  });
}

test('what cannot be covered is named and runs untouched; what a package embeds is left out', () => {
  const run = (bytes) => `new WebAssembly.Instance(new WebAssembly.Module(${bytes})).exports.pick(1)`;
  const inline = (bytes) => `Buffer.from('${bytes.toString('hex')}', 'hex')`;
  const root = makeProject({
    'damaged.wasm': withSection(picker(), '.debug_info', [9, 9]),
    'node_modules/tool/index.js': run(inline(picker('(func)'))),
    'node_modules/library/index.js': run(`require('fs').readFileSync(__dirname + '/library.wasm')`),
    'node_modules/library/library.wasm': picker('(func) (func)'),
    'main.cjs': `require('tool'); require('library');
      ${run(inline(picker()))};
      try { ${run(inline(picker('(func $fail unreachable) (start $fail)')))}; } catch {}
      console.log(${run(`require('fs').readFileSync('damaged.wasm')`)});`,
  });
  const { stdout, stderr, files } = cover(root, ['main.cjs']);
  assert.equal(stdout, '1\n');
  assert.match(stderr, /damaged\.wasm: cannot read its DWARF.*ran without coverage\. \[bad-debug-info\]/);
  assert.match(stderr, /\[wasm-start-failed\]/);
  const paths = Object.keys(files).map((path) => path.replace(/-\w{8}\./, '-hash.'));
  assert.deepEqual(paths.sort(), [
    'main.cjs',
    'node_modules/library/library.wasm',
    'wasm-hash.wasm',
    'wasm-hash.wasm',
  ]);
});

const PICK_THREE = `WebAssembly.instantiate(require('fs').readFileSync('out.wasm'))
  .then(({ instance }) => instance.exports.pick(3));`;

test('a module from `mincov instrument` is collected from, and its listing is in the HTML report', () => {
  const root = makeProject({ 'app.wasm': picker('(func $<b>)'), 'main.cjs': PICK_THREE });
  succeeded(runMincov(root, ['instrument', 'app.wasm', 'out.wasm']));
  assert.deepEqual(picked(cover(root, ['main.cjs']).files['app.wasm']), [3]);
  runMincov(root, ['report', '--reporter', 'html']);
  assert.match(readFileSync(join(root, 'coverage/app.wasm.html'), 'utf8'), /function 0: &lt;b&gt;/);
});

test('a module instrumented by version 0.1 is still collected from', () => {
  const root = makeProject({ 'main.cjs': PICK_THREE });
  cpSync(join(fixtures, 'version-1'), root, { recursive: true });
  cpSync(join(root, 'data'), join(root, '.mincov'), { recursive: true });
  assert.deepEqual(picked(cover(root, ['main.cjs']).files['app.wasm']), [3]);
});

test('`mincov plan` counts the probes that `instrument` places, and draws a function', () => {
  const root = makeProject({ 'app.wasm': picker() });
  const { totals } = JSON.parse(runMincov(root, ['plan', 'app.wasm', '--json']).stdout);
  assert.deepEqual([totals.items, totals.probes], [31, 21]);
  succeeded(runMincov(root, ['plan', 'app.wasm', '--function', 'pick', '--svg', 'pick.svg']));
  assert.match(readFileSync(join(root, 'pick.svg'), 'utf8'), /<svg.*0x[\da-f]+/s);
});

test('the commands refuse a cut module with its offset, and no stack trace', () => {
  const root = makeProject({ 'app.wasm': picker().subarray(0, 90) });
  for (const args of [
    ['plan', 'app.wasm'],
    ['instrument', 'app.wasm', 'out.wasm'],
  ]) {
    const { status, stdout, stderr } = runMincov(root, args);
    assert.deepEqual([status > 0, stdout], [true, '']);
    assert.match(stderr, /^mincov: app\.wasm: .* at offset \d+ .*\[bad-wasm\]\n$/);
  }
});

test('the example reports C beside JavaScript, as the docs show', () => {
  const root = makeProject(EXAMPLE);
  const reporters = ['text', 'html', 'lcovonly'].flatMap((name) => ['--reporter', name]);
  const { stdout } = runMincov(root, ['--wasm', ...reporters, 'node', 'test.js']);
  assert.match(stdout, /roman\.c .* 14,18,32 /);
  assert.ok(readFileSync(join(checkout, 'docs/wasm.md'), 'utf8').includes(stdout.trim()));
  assert.match(
    readFileSync(join(root, 'coverage/lcov.info'), 'utf8'),
    /SF:roman\.c\n.*FNDA:1,value_of.*DA:14,0/s,
  );
  assert.match(
    readFileSync(join(root, 'coverage/roman.c.html'), 'utf8'),
    /branch not covered" ?> +return <\/span>50;/,
  );
});

test("the docs' use of `mincov/wasm` gives a report", () => {
  const root = makeProject({ ...EXAMPLE, 'cover.js': snippet('wasm.md', 'cover.js') }, ['mincov']);
  succeeded(runNode(root, ['cover.js']));
  succeeded(runMincov(root, ['report', '--reporter', 'json']));
  assert.deepEqual(reported(root)['roman.c'].functions, { value_of: false, buffer: false, parse: true });
});
