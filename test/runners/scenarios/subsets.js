/** A change, and what has never run, under either runner. Each answer must be that of a full run. */
import assert from 'node:assert/strict';
import { readdirSync, readFileSync, renameSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { commit, git, write } from '../../subset/repository.js';
import { makeRunnerProject, MINCOV, readItems, run } from '../project.js';

const SIGN = `
  if (n < 0) {
    return -1;
  }
  if (n > 100) {
    return 2;
  }
  return 1;
};
`;

/** Lines 5 and 6 of `sign.js` are new, and so is all of `added.js`, which no test loads. */
function makeChange({ packages, exportOf, importOf, configure }, options) {
  const sign = `${exportOf('sign')} = (n) => {${SIGN}`;
  const root = makeRunnerProject({
    packages,
    files: {
      ...configure(options),
      '.gitignore': 'node_modules\ncoverage\nfirst\n',
      'src/sign.js': sign.split('\n').toSpliced(4, 2, '  {').join('\n'),
      'src/same.js': `${exportOf('same')} = (n) => n || 0;`,
      'sign.test.js': `${importOf('sign')}\n${importOf('same')}
        test('sign', () => expect(sign(Number(process.env.SIGN_OF ?? 1))).not.toBe(0));
        test('same', () => void console.log('same is', /=>\\s*n \\|\\| 0/.test(same) ? 'plain' : 'probed'));`,
    },
  });
  git(root, 'init', '--quiet', '--initial-branch', 'main');
  commit(root);
  write(root, { 'src/sign.js': sign, 'src/added.js': `${exportOf('added')} = 1;` });
  return root;
}

const OF_THE_CHANGE = {
  'src/added.js': ['statement 1 missed'],
  'src/sign.js': ['arm 0 of if 5 missed', 'arm 1 of if 5 ran', 'statement 5 ran', 'statement 6 missed'],
};

const itemsOf = (root) => readItems(root, { columns: false });

export const subsetScenarios = {
  'the command measures only a change, also in a configured project'(runner) {
    const root = makeChange(runner);
    const output = run(root, [MINCOV, '--reporter=json', '--diff=main', ...runner.command], runner);
    assert.match(output, /same is plain/);
    assert.deepEqual(itemsOf(root), OF_THE_CHANGE);
  },

  'the diff option measures only a change, and thresholds apply to it'(runner) {
    const root = makeChange(runner, { own: { diff: 'main' }, thresholds: { lines: 50 } });
    const output = run(root, runner.direct, { ...runner, status: 1 });
    assert.match(output, /same is plain/);
    assert.match(output, /for lines .*33\.33%/);
    assert.deepEqual(itemsOf(root), OF_THE_CHANGE);

    commit(root);
    assert.match(run(root, runner.direct, runner), /The change has no line to measure/);
    assert.deepEqual(itemsOf(root), {});
  },

  'the diff option names an unknown ref, and no test runs'(runner) {
    const output = run(makeChange(runner, { own: { diff: 'nowhere' } }), runner.direct, {
      ...runner,
      status: 1,
    });
    assert.match(output, /nowhere names neither a commit/);
    assert.doesNotMatch(output, /same is|read-change/);
  },

  'damaged plans come back from a warm cache, and --only-uncovered adds to earlier data'(runner) {
    const root = makeChange(runner);
    const measure = (SIGN_OF, ...flags) => {
      const output = run(root, [MINCOV, '--reporter=json', ...flags, ...runner.command], {
        ...runner,
        env: { SIGN_OF },
      });
      assert.doesNotMatch(output, /mincov: .*\]$/m);
      return itemsOf(root)['src/sign.js'];
    };
    const plans = join(root, '.mincov/plans');
    const missed = (items) => items.filter((item) => item.endsWith('missed'));
    const probes = () =>
      readdirSync(plans)
        .map((name) => JSON.parse(readFileSync(join(plans, name), 'utf8')))
        .find(({ files, subset }) => files[0]?.path === 'src/sign.js' && subset).probes;

    const first = measure('1');
    for (const name of readdirSync(plans)) truncateSync(join(plans, name), 10);
    assert.deepEqual(measure('1'), first);

    renameSync(join(root, '.mincov'), join(root, 'first'));
    const both = measure('-1', '--only-uncovered=first');
    assert.equal(both.length, first.length);
    assert.deepEqual(missed(both), ['arm 0 of if 5 missed', 'statement 6 missed']);
    assert.ok(probes() <= missed(first).length);
  },
};
