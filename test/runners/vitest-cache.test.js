import assert from 'node:assert/strict';
import { appendFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { makeRunnerProject, MINCOV, missedLines, readItems, run, VITEST } from './project.js';
import { vitestConfig } from './vitest.js';

const files = {
  ...vitestConfig({ coverage: { reporter: ['json'] } }),
  'src/sign.ts': `type Sign = 1 | -1;
export function sign(n: number): Sign {
  if (n < 0) return -1;
  throw new Error('not negative');
}
`,
  'sign.test.js': `import { expect, test } from 'vitest';
import { sign } from './src/sign.ts';
test('sign', () => expect(sign(1)).toBe(1));`,
};

const WAYS = {
  provider: { args: [VITEST, 'run', '--coverage', '--coverage.reportOnFailure'], off: '--no-cache' },
  command: { args: [MINCOV, '--reporter=json', 'vitest', 'run'], off: '--no-cache', offAt: 1 },
};

for (const [way, { args, off, offAt = args.length }] of Object.entries(WAYS)) {
  test(`the ${way} reuses instrumented modules, unless they are edited, damaged or not wanted`, () => {
    const root = makeRunnerProject({ files });
    const measure = (command = args) => {
      const output = run(root, command, { status: 1 });
      return { output, missed: missedLines(readItems(root)['src/sign.ts']) };
    };
    const entries = () =>
      ['.mincov', 'node_modules/.vite']
        .map((folder) => join(root, folder))
        .filter(existsSync)
        .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
        .filter((file) => file.endsWith('.module'));
    const editEntry = (edit) => writeFileSync(entries()[0], edit(readFileSync(entries()[0], 'utf8')));
    const expectRun = (message, missed, command) => {
      const result = measure(command);
      assert.match(result.output, new RegExp(`Error: ${message}[^]*src/sign\\.ts:4:9`));
      assert.deepEqual(result.missed, missed);
    };

    expectRun('not negative', [3]);
    editEntry((text) => text.replace('not negative', 'in the cache'));
    expectRun('in the cache', [3]);
    expectRun('not negative', [3], args.toSpliced(offAt, 0, off));

    editEntry((text) => text.slice(0, -20));
    expectRun('not negative', [3]);

    appendFileSync(join(root, 'src/sign.ts'), 'export const later = () => {\n  return 1;\n};\n');
    expectRun('not negative', [3, 7]);
    assert.equal(entries().length, 1);
  });
}
