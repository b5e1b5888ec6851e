import assert from 'node:assert/strict';
import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { readChange } from '../../dist/subset/git/read-change.js';
import { makeProject } from '../support/project.js';
import { commit, git, makeRepository, write } from './repository.js';

const numbered = (name, lines = 12) =>
  Array.from({ length: lines }, (_, at) => `${name}(${at + 1});\n`).join('');
const edit = (text, line) => text.replace(`(${line});`, '(0);');
const WHOLE = [[1, 2 ** 30]];

test('a change is all since the merge base: committed, staged, unstaged and untracked', () => {
  const [a, b, c] = ['a', 'b', 'c'].map((name) => numbered(name));
  const root = makeRepository({ 'a.js': a, 'b.js': b, 'c.js': c, 'd.js': 'd();\n' });
  commit(root, { 'a.js': edit(edit(a, 2), 3) });
  git(root, 'checkout', '--quiet', 'main');
  commit(root, { 'd.js': 'later();\n' });
  git(root, 'checkout', '--quiet', 'work');
  write(root, { 'b.js': edit(b, 4) });
  git(root, 'add', 'b.js');
  write(root, { 'c.js': edit(c, 12), 'new/e.js': 'e();\n', 'node_modules/f.js': 'f();\n' });
  const files = { 'a.js': [[2, 3]], 'b.js': [[4, 4]], 'c.js': [[12, 12]], 'new/e.js': WHOLE };
  for (const ref of ['main', 'main...HEAD']) assert.deepEqual(readChange(ref, root).files, files);
});

test('a renamed file counts only for its edits, even before Git knows its new name', () => {
  const root = makeRepository({ 'a.js': numbered('a'), 'b.js': numbered('b'), 'c.js': numbered('c') });
  git(root, 'mv', 'a.js', 'moved.js');
  commit(root, { 'moved.js': edit(numbered('a'), 5) });
  rmSync(join(root, 'b.js'));
  renameSync(join(root, 'c.js'), join(root, 'same.js'));
  write(root, { 'b[1].ts': edit(numbered('b'), 7), 'new.js': 'one();\ntwo();\n' });
  const before = [git(root, 'status', '--short'), git(root, 'count-objects')];
  assert.deepEqual(readChange('main', root).files, {
    'b[1].ts': [[7, 7]],
    'moved.js': [[5, 5]],
    'new.js': [[1, 2]],
  });
  assert.deepEqual([git(root, 'status', '--short'), git(root, 'count-objects')], before);
});

test('names, line ends, attributes and settings do not disturb it', () => {
  const names = [
    'with space.js',
    'qu"ote\\.js',
    'ünï.js',
    'tab\tand\nline.js',
    '__proto__',
    'b/b.js',
    'opaque.js',
  ];
  const all = (text) => Object.fromEntries(names.map((name) => [name, text]));
  const text = numbered('a');
  const root = makeRepository({
    ...all(text),
    'crlf.js': text,
    'odd.js': text,
    '.gitattributes': 'opaque.js -diff\n',
  });
  const settings = {
    noprefix: 'true',
    mnemonicPrefix: 'true',
    external: 'false',
    interHunkContext: '9',
    renames: 'false',
  };
  for (const [key, value] of Object.entries(settings)) git(root, 'config', `diff.${key}`, value);
  git(root, 'config', 'color.ui', 'always');
  write(root, {
    ...all(edit(text, 6).replace('a(2);', '++ a.b;')),
    'crlf.js': edit(text, 3).replaceAll('\n', '\r\n'),
    'odd.js': edit(text, 4).replace('a(1)', 'a("\u2028")'),
  });
  const lines = (...numbers) => numbers.map((line) => [line, line]);
  assert.deepEqual(readChange('main', root).files, {
    ...all(lines(2, 6)),
    'crlf.js': lines(3),
    'odd.js': [
      [1, 2],
      [5, 5],
    ],
  });
});

test('in a monorepo, paths start from the package', () => {
  const root = makeRepository({ 'packages/a/x.js': numbered('a'), 'packages/b/x.js': numbered('b') });
  git(root, 'config', 'diff.relative', 'true');
  commit(root, { 'packages/a/x.js': edit(numbered('a'), 1), 'packages/b/x.js': edit(numbered('b'), 2) });
  const files = { '../b/x.js': [[2, 2]], 'x.js': [[1, 1]] };
  assert.deepEqual(readChange('main', join(root, 'packages/a')).files, files);
  write(root, { 'change.patch': git(root, 'diff', 'main') });
  assert.deepEqual(readChange(join(root, 'change.patch'), join(root, 'packages/a')).files, files);
});

test('a patch file stands in for the ref, however it was made or saved', () => {
  const root = makeRepository({ 'src/ü a.js': `\n${numbered('a')}` });
  commit(root, { 'src/ü a.js': `\n${edit(numbered('a'), 1)}last()` });
  const patch = git(root, 'diff', 'main');
  const forms = [
    patch,
    git(root, 'diff', '--no-prefix', '--unified=0', 'main'),
    git(root, 'diff', '--color', 'main'),
    git(root, 'format-patch', '--stdout', 'main'),
    patch.replace(/ +$/gm, ''),
    patch.replaceAll('\n', '  \r'),
    Buffer.from(`\uFEFF${patch.replaceAll('\n', '\r\n')}`, 'utf16le'),
    patch.replace(/^[^]*?(?=@@)/, '--- old/src/ü a.js\t2020-01-01\n+++ new/src/ü a.js\t2020-01-02\n'),
  ];
  rmSync(join(root, '.git'), { recursive: true });
  for (const form of forms) {
    writeFileSync(join(root, 'change.patch'), form);
    assert.deepEqual(readChange('change.patch', root).files, {
      'src/ü a.js': [
        [2, 2],
        [14, 14],
      ],
    });
  }
});

test('a series of patches adds up to the lines that any of them added', () => {
  const root = makeRepository({ 'a.js': '' });
  const steps = fc.array(fc.tuple(fc.nat(30), fc.nat(3), fc.nat(3)), { minLength: 6, maxLength: 6 });
  for (const series of fc.sample(steps, { seed: 1, numRuns: 4 })) {
    const lines = numbered('old', 30).split(/(?<=\n)/);
    commit(root, { 'a.js': lines.join('') });
    const base = git(root, 'rev-parse', 'HEAD').trim();
    series.forEach(([at, removed, added], step) => {
      lines.splice(at, removed, ...Array.from({ length: added }, (_, line) => `new${step}(${line});\n`));
      commit(root, { 'a.js': lines.join('') });
    });
    const patch = join(makeProject({ series: git(root, 'format-patch', '--stdout', base) }), 'series');
    assert.deepEqual(readChange(patch, root), readChange(base, root));
  }
});

test('a change that cannot be known is refused, with the remedy', () => {
  const root = makeRepository({ 'a.js': numbered('a') });
  commit(root, { 'a.js': edit(numbered('a'), 2) });
  const refused = (given, folder, code, message) =>
    assert.throws(() => readChange(given, folder), { code, message });
  refused('main', makeProject(), 'no-repository', /Run mincov in a clone, or give a patch file/);
  refused('nowhere', root, 'unknown-ref', /git fetch origin nowhere/);
  refused('master', root, 'unknown-ref', /Did you mean --diff main\?/);
  refused('--output=x', root, 'unknown-ref', /neither a commit/);

  const clone = makeProject();
  git(clone, 'clone', '--quiet', '--depth=1', `file://${root}`, '.');
  refused('main', clone, 'unknown-ref', /shallow.*fetch-depth: 0/);
  git(clone, 'fetch', '--quiet', '--depth=1', 'origin', 'main:refs/remotes/origin/main');
  refused('main', clone, 'unknown-ref', /Did you mean --diff origin\/main\?/);
  refused('origin/main', clone, 'no-merge-base', /git fetch --unshallow/);

  const patch = git(root, 'diff', 'main');
  write(root, { text: 'Hello\n', cut: patch.slice(0, -20), stale: patch.replace('+a(0)', '+a(9)') });
  refused('text', root, 'bad-patch', /neither a Git ref nor a unified diff/);
  refused('cut', root, 'bad-patch', /cut:5: this hunk is cut short/);
  refused('stale', root, 'bad-patch', /line 2 of .*a\.js is not the line that it adds/);
});

test('a ref wins over a file of its name', () => {
  const root = makeRepository({ main: 'a program' });
  assert.deepEqual(readChange('main', root).files, {});
});
