/** Builds of a library with probes for only some items. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { saveSubset } from '../../dist/subset/subset.js';
import { unseenSubset, withMincov } from '../../test/js/contenders.js';
import { makeProject } from '../../test/support/project.js';

const CHANGED_LINES = 20;

/** The change starts at the middle one of the statements that the workload runs. */
export function subsetBuilds({ file, run }) {
  const source = readFileSync(file, 'utf8');
  const full = withMincov(source);
  const root = makeProject({ 'full.cjs': full.code });
  run(createRequire(import.meta.url)(`${root}/full.cjs`));
  const answers = full.answers(globalThis);
  const ran = full.plan.files[0].statements.filter((_, item) => answers[item]);
  const [line] = ran[ran.length >> 1].loc;
  const change = { kind: 'change', files: { 'program.js': [[line, line + CHANGED_LINES - 1]] } };
  return {
    [`\`--diff\`, ${CHANGED_LINES} lines`]: withMincov(source, { subset: saveSubset(root, change) }).code,
    '`--only-uncovered`': withMincov(source, { subset: unseenSubset(root, source, answers) }).code,
  };
}
