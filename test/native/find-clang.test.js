/** Choosing clang, and the remedies when there is none that will do. Scripts stand in for the compilers. */
import assert from 'node:assert/strict';
import { chmodSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, test } from 'node:test';
import { findClang, findClangForRust } from '../../dist/native/find-clang.js';
import { makeProject, runMincov } from '../support/project.js';

/** Returns a `PATH` with these programs, each of which prints its text. */
function pathWith(programs) {
  const scripts = Object.entries(programs).map(([name, text]) => [name, `#!/bin/sh\necho '${text}'\n`]);
  const folder = makeProject(Object.fromEntries(scripts));
  for (const [name] of scripts) chmodSync(join(folder, name), 0o755);
  return folder;
}

describe('clang', { skip: process.platform !== 'linux' }, () => {
  const PATH = pathWith({
    clang: 'clang version 14.0.6',
    'clang-16': 'Debian clang version 16.0.6',
    'clang-19': 'Debian clang version 19.1.7',
    'clang-format': 'clang version 30',
    gcc: 'gcc (Debian 12.2.0)',
  });

  test('is the newest on PATH, unless MINCOV_CLANG names one', () => {
    assert.equal(basename(findClang({ PATH }).path), 'clang-19');
    assert.equal(findClang({ PATH, MINCOV_CLANG: 'clang-16' }).version, 16);
  });

  test('is refused, with a remedy, if it is too old, absent or another compiler', () => {
    const choose = (MINCOV_CLANG) => () => findClang({ PATH, MINCOV_CLANG });
    assert.throws(choose('clang'), { code: 'old-clang', message: /clang 14.*Install clang 15 or later/ });
    assert.throws(choose('absent'), { code: 'no-clang', message: /"absent", which is no program/ });
    assert.throws(choose('gcc'), { code: 'no-clang', message: /"gcc", which is not clang/ });
  });

  test("for Rust is the nearest to rustc's LLVM that is not older", () => {
    assert.deepEqual(
      [14, 16, 17].map((llvm) => findClangForRust({ PATH }, llvm).version),
      [16, 16, 19],
    );
    assert.throws(() => findClangForRust({ PATH }, 21), {
      code: 'old-clang',
      message: /LLVM 21.*Install clang-21/,
    });
  });

  test('must be there before --native runs the command', () => {
    const env = { PATH: pathWith({ make: 'ran' }), MINCOV_CLANG: '', CC: '' };
    const { status, stdout, stderr } = runMincov(makeProject(), ['--native', 'make'], { env });
    assert.notEqual(status, 0);
    assert.equal(stdout, '');
    assert.match(stderr, /^mincov: .*apt install clang.*\[no-clang]\n$/);
  });
});
