import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { withCommandProvider } from '../../dist/integrations/vitest/command/take-over.js';
import { snippet } from '../support/docs.js';
import { node, userEnvironment } from '../support/project.js';
import { makeRunnerProject, MINCOV, missedLines, readItems, run, VITEST } from './project.js';
import { itemsOf, vitestConfig } from './vitest.js';

const documented = { 'vitest.config.js': snippet('vitest.md', 'vitest.config.js') };
const root = makeRunnerProject({ fixture: 'vitest', files: documented });
const istanbul = itemsOf(root, ['--coverage.provider=istanbul']);

test("the documented configuration gives the answers of Vitest's Istanbul provider", () => {
  assert.deepEqual(missedLines(istanbul['src/price.ts']), [27]);
  assert.deepEqual(missedLines(istanbul['src/untested.ts']), [1]);
  // Istanbul's counters break the hoisting in this helper, so it has no answer to compare with.
  const { 'test/mocked-clock.js': helper, ...sources } = itemsOf(root, ['--coverage.include=test/mocked-*']);
  assert.deepEqual(sources, istanbul);
  assert.deepEqual(
    helper.filter((item) => item.endsWith('missed')),
    [],
  );
});

test('threads that share modules between test files give the same answers', () => {
  assert.deepEqual(itemsOf(root, ['--pool=threads', '--no-isolate', '--maxWorkers=1']), istanbul);
});

test("Vitest's exclude, reporter and threshold options apply", () => {
  const coverage = {
    exclude: ['**/rate.js'],
    reporter: ['text', ['lcovonly', { file: 'mine.info' }]],
    thresholds: { functions: 10, 'src/price.ts': { lines: 100 } },
  };
  const project = makeRunnerProject({ fixture: 'vitest', files: vitestConfig({ coverage }) });
  const output = run(project, [VITEST, 'run', '--coverage', 'price'], { status: 1 });
  assert.match(output, /price\.ts +\|.*\| 27 /);
  assert.doesNotMatch(output, /rate\.js|global threshold/);
  assert.match(output, /lines \(\d+(\.\d+)?%\) does not meet "src\/price\.ts" threshold/);
  assert.match(readFileSync(join(project, 'coverage/mine.info'), 'utf8'), /^DA:27,0$/m);
});

test('hints in TypeScript, in-source tests and a file that does not compile', () => {
  const files = {
    ...vitestConfig({ includeSource: ['src/hints.ts'], include: [] }),
    'src/broken.ts': 'export const = 1;',
    'src/hints.ts': `export function sign(n: number): number {
      /* istanbul ignore if */
      if (n === 0) return 0;
      /* v8 ignore next */
      const unused = (): void => undefined;
      if (n < 0) return -1;
      return 1;
    }
    if (import.meta.vitest) {
      const { test, expect } = import.meta.vitest;
      test('sign', () => expect(sign(1)).toBe(1));
    }`,
  };
  const project = makeRunnerProject({ files });
  const output = run(project, [VITEST, 'run', '--coverage', '--coverage.include=src/**']);
  assert.match(output, /mincov: \S+broken\.ts is left out of the report/);
  const statements = readItems(project, { columns: false })['src/hints.ts'].filter((item) =>
    item.startsWith('statement'),
  );
  assert.deepEqual(statements, [
    'statement 3 ran',
    'statement 6 missed',
    'statement 6 ran',
    'statement 7 ran',
  ]);
});

test('watch mode reports the file as it is after an edit', async () => {
  const project = makeRunnerProject({
    fixture: 'vitest',
    files: vitestConfig({ coverage: { cleanOnRerun: false } }),
  });
  const args = [
    VITEST,
    'watch',
    '--coverage',
    '--coverage.reporter=json',
    '--coverage.reporter=text-summary',
    'price',
  ];
  const child = spawn(node, args, { cwd: project, env: userEnvironment(), timeout: 120_000 });
  const chunks = child.stdout[Symbol.asyncIterator]();
  const nextReport = async () => {
    for (let output = ''; !output.includes('Lines  ');) {
      const { value, done } = await chunks.next();
      assert.ok(!done, output);
      output += value;
    }
    return missedLines(readItems(project)['src/rate.js']);
  };
  try {
    assert.deepEqual(await nextReport(), [5]);
    const file = join(project, 'src/rate.js');
    writeFileSync(file, `\n\n${readFileSync(file, 'utf8')}`);
    assert.deepEqual(await nextReport(), [7]);
  } finally {
    if (child.kill()) await once(child, 'exit');
  }
});

test('the documented options apply, and a wrong one is named', () => {
  const configure = (options) => ({ 'vitest.config.js': `export default { test: { ${options} } };` });
  const options = snippet('vitest.md', /mincov: \{/);
  const project = makeRunnerProject({ fixture: 'vitest', files: configure(options) });
  run(project, [VITEST, 'run', '--coverage', 'price']);
  assert.deepEqual(readItems(project, { columns: false })['src/rate.js'], [
    'function 1 ran',
    'function 5 missed',
  ]);

  const wrong = makeRunnerProject({ files: configure(options.replace('functions', 'function')) });
  assert.match(run(wrong, [VITEST, 'run', '--coverage'], { status: 1 }), /"measure" cannot be 'function'/);
});

test("`mincov npm test` needs no configuration, and mincov's flags apply", () => {
  const project = makeRunnerProject({
    fixture: 'vitest',
    files: { 'src/child.js': 'process.exitCode = 0;' },
  });
  appendFileSync(
    join(project, 'test/price.test.ts'),
    `import { execFileSync } from 'node:child_process';
    test('child', () => execFileSync(process.execPath, ['src/child.js']));`,
  );
  const flags = snippet('vitest.md', /^npx mincov/)
    .trim()
    .split(' ')
    .slice(2);
  const output = run(project, [MINCOV, '--reporter=json', '--check-coverage', '--lines=100', ...flags], {
    status: 1,
  });
  assert.match(output, /Tests +5 passed/);
  assert.match(output, /threshold/);
  assert.ok(existsSync(join(project, 'coverage/index.html')));
  const items = readItems(project, { columns: false });
  assert.deepEqual(Object.keys(items).sort(), ['src/child.js', 'src/price.ts', 'src/rate.js']);
  for (const file of ['src/price.ts', 'src/rate.js']) assert.deepEqual(items[file], istanbul[file]);
});

test("the command replaces a script's own choice of provider", () => {
  const kept = (line) =>
    withCommandProvider(line.split(' ')).filter((arg) => !/=(true|custom|.*command.index\.js)$/.test(arg));
  assert.deepEqual(kept('run --coverage --coverage.provider v8 a.test.js'), ['run', 'a.test.js']);
  assert.deepEqual(kept('--coverage.enabled false --coverage.all --no-coverage'), ['--coverage.all']);
  assert.equal(withCommandProvider(['run', '--', '--coverage']).slice(-2).join(' '), '-- --coverage');
  assert.deepEqual(withCommandProvider(['list']), ['list']);
});
