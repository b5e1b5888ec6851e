import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkout } from '../../support/project.js';
import { JEST, makeRunnerProject, MINCOV, run, VITEST } from '../project.js';

const PROGRAMS = { jest: JEST, vitest: VITEST, mincov: MINCOV };

/** Runs both of an example's coverage scripts, whose tables must name line 5 as never run. */
export function checkExample(name, { packages, binary }) {
  const root = makeRunnerProject({ packages });
  cpSync(join(checkout, 'examples', name), root, { recursive: true });
  const { scripts } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  for (const script of [scripts.coverage, scripts['coverage:configured']]) {
    const [program, ...args] = script.split(' ');
    const output = run(root, [PROGRAMS[program], ...args], { binary });
    assert.match(output, /^ \w+\.[jt]s +\|.*\| 5 *$/m);
    assert.doesNotMatch(output, /\w\.(test|config)\.[jt]s +\|/);
  }
}
