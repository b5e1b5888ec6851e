/** One program gives one report, whichever runtime runs it. Node is the reference. */
import assert from 'node:assert/strict';
import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { installNode } from '../support/packages.js';
import { makeProject, succeeded } from '../support/project.js';
import { readReport } from '../support/report.js';
import { check, PICK, runCovered, RUNTIMES } from './harness.js';

const PROGRAM = {
  'package.json': '{"type":"module"}',
  'main.ts': `import { createRequire } from 'node:module';
    import data from './data.json' with { type: 'json' };
    import { Account, type Money, Tier } from './account.ts';
    import './early.mjs';
    const { where, strict } = createRequire(import.meta.url)('./old.cjs');
    const opening: Money = data.opening;
    console.log(new Account(opening, Tier.Gold).fee(), where(true), strict(), import.meta.url.endsWith('/main.ts'));
    const { pick } = await import('./index.ts');
    console.log(pick(true), new Account(0).line());
    process.exit(3);
    console.log('after'); // never`,
  'account.ts': `export type Money = number;
    export enum Tier { Plain, Gold }
    interface Charged {
      fee(): Money;
    }
    export class Account implements Charged {
      onChange?: () => void;
      constructor(private balance: Money, readonly tier: Tier = Tier.Plain) {}
      fee(): Money {
        if (this.tier === Tier.Gold && this.balance > 0) return 0;
        return 5; // never
      }
      line(): string {
        return /account.ts:(\\d+)/.exec(new Error().stack!)![1];
      }
    }`,
  'early.mjs': `import './late.mjs';
    export function greet(loud) {
      if (loud) {
        return 'HI'; // never
      }
      return 'hi';
    }`,
  'late.mjs': `import { greet } from './early.mjs';
    console.log(greet(false));`,
  'old.cjs': `#!/usr/bin/env node
    exports.strict = function () { 'use strict'; return (function () { return this; })() === undefined }
    exports.where = (deep) => deep ? exports.where(false) : /old.cjs:(\\d+)/.exec(new Error().stack)[1]
    try {
      require('./data.json').missing.field
      console.log('unreached') // never
    } catch {}`,
  // Compiling changes nothing in this one.
  'index.ts': 'export * from "./pick.ts?fresh";\n',
  'pick.ts': PICK,
  'data.json': '{"opening":10}',
};

const root = makeProject(PROGRAM);
const node = [installNode(24), '--experimental-transform-types', '--no-warnings', 'main.ts'];
assert.equal(runCovered(root, node).status, 3);
const reference = readReport(root);

for (const [name, command] of Object.entries(RUNTIMES)) {
  test(`${name} gives Node's report of TypeScript, ES modules and CommonJS`, () => {
    const { stdout } = check(PROGRAM, [...command, 'main.ts'], { root });
    assert.equal(stdout, 'hi\n0 3 true true\nfirst 14\n');
    assert.deepEqual(readReport(root), reference);
  });

  test(`${name} follows the project's settings for JSX and decorators`, () => {
    const compilerOptions = { jsx: 'react', jsxFactory: 'h', experimentalDecorators: true };
    const files = {
      'package.json': '{"type":"module"}',
      'tsconfig.json': JSON.stringify({ compilerOptions }),
      'view.tsx': `const h = (tag: string, _: null, ...children: unknown[]) => [tag, ...children].join();
        const count = (...args: unknown[]) => console.log(args.length);
        class View {
          @count
          show(isEmpty: boolean) {
            if (!isEmpty) return <p>{isEmpty ? 'none' : 'some'}</p>;
            return <br />; // never
          }
        }
        console.log(new View().show(false));`,
    };
    const { stdout, root } = check(files, [...command, ...(name === 'deno' ? ['-q'] : []), 'view.tsx']);
    assert.equal(stdout, '3\np,some\n');
    assert.equal(Object.keys(readReport(root)['view.tsx'].s).length, 8);
  });
}

function cacheEntries(root) {
  const folder = join(root, '.mincov/cache');
  const names = readdirSync(folder).filter((name) => name.endsWith('.code'));
  return names.map((name) => [name, statSync(join(folder, name)).ino]);
}

test('patterns, source maps, subsets and the cache apply', () => {
  const map = { version: 3, sources: ['../src/built.ts'], names: [], mappings: 'AACA' };
  const root = makeProject({
    'main.ts': `import './dist/built.js'; import { pick } from './src/pick.ts'; pick(process.argv.length < 3);`,
    'src/pick.ts': PICK,
    'src/built.ts': 'type Unused = 1;\nconsole.log(1);',
    'dist/built.js': 'console.log(1);\n//# sourceMappingURL=built.js.map',
    'dist/built.js.map': JSON.stringify(map),
  });
  succeeded(runCovered(root, ['deno', 'run', 'main.ts'], ['--include=src']));
  assert.deepEqual(Object.keys(readReport(root)), ['src/built.ts', 'src/pick.ts']);
  assert.equal(readReport(root)['src/built.ts'].statementMap[0].start.line, 2);

  const first = { report: readReport(root), entries: cacheEntries(root) };
  assert.equal(first.entries.length, 3);
  succeeded(runCovered(root, ['deno', 'run', 'main.ts'], ['--include=src']));
  assert.deepEqual({ report: readReport(root), entries: cacheEntries(root) }, first);

  const patch = `--- a/src/pick.ts\n+++ b/src/pick.ts\n@@ -3 +3 @@\n-\n+${PICK.split('\n')[2]}\n`;
  writeFileSync(join(root, 'change.patch'), patch);
  succeeded(runCovered(root, ['bun', 'main.ts', 'second'], ['--diff=change.patch']));
  const report = Object.entries(readReport(root)).map(([path, { s }]) => [path, Object.values(s)]);
  assert.deepEqual(report, [['src/pick.ts', [1]]]);
});
