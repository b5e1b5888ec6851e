/** Code that passes the strictest type checks still does when instrumented, and declares the same types. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import vm from 'node:vm';
import { instrument } from '../../dist/index.js';
import { languageOf } from '../../dist/js/options.js';
import { checkout, makeProject, runNode } from '../support/project.js';

const STEPS = Array.from({ length: 40 }, (_, step) => `if (Math.random() > ${step}) Math.abs(${step});`).join(
  '\n',
);

const TYPESCRIPT = {
  'typed.ts': readFileSync(new URL('fixtures/typed.ts', import.meta.url), 'utf8'),
  'script.ts': 'declare const host: { id: number };\nMath.abs(host.id > 0 ? 1 : 2);',
  'wrapped.cts': `(function (): void {\n${STEPS}\n})();`,
  'cycle.ts': 'import { limit } from "./typed.js";\nexport function twice(): number { return 2 * limit; }',
  'untyped.ts': 'export const one = 1;\nMath.abs(one);',
  'types-only.ts': 'export type Id = string;',
  'view.tsx': `declare global { namespace JSX { interface Element {} interface IntrinsicElements { p: { onKey?: (key: string) => void } } } }
export const View = ({ text }: { text?: string }): JSX.Element => <p onKey={(key) => key.trim()}>{text && <p>{text.trim()}</p>}</p>;`,
};

const JAVASCRIPT = {
  'checked.js': `/** @param {number} n */
export function sign(n) {
  return n < 0 ? 'minus' : 'plus';
}
/** @type {(mode: 'a' | 'b') => number} */
export const rank = (mode) => (mode === 'a' ? 1 : 2);`,
  'first.js':
    '/**\n * Adds.\n * @param {number} a\n * @param {number} b\n */\nexport const add = (a, b) => a + b;',
  'list.js': '/** @type {string[]} */\nexport const list = [];\nlist.push("a");',
  'cases.js': '// @ts-check\nexport let n = Math.random();\nswitch (n) {\n  case 0:\n  case 1:\n    n++;\n}',
};

const STRICTEST = {
  strict: true,
  noUnusedLocals: true,
  noUnusedParameters: true,
  noImplicitReturns: true,
  noFallthroughCasesInSwitch: true,
  noUncheckedIndexedAccess: true,
  noPropertyAccessFromIndexSignature: true,
  exactOptionalPropertyTypes: true,
  allowUnreachableCode: false,
  declaration: true,
  emitDeclarationOnly: true,
  removeComments: true,
  skipLibCheck: true,
  target: 'es2022',
  module: 'preserve',
  lib: ['es2022'],
  types: [],
  jsx: 'preserve',
  outDir: 'out',
};

const FORMS = { plain: undefined, minimum: {}, every: { placement: 'every' }, compact: { compact: true } };

/** Returns each form's declarations of the modules. */
function compile(compiler, sources, compilerOptions) {
  const files = Object.entries(FORMS).flatMap(([form, options]) =>
    Object.entries(sources).map(([name, source]) => {
      // What is global may be declared only once.
      const text = source
        .replaceAll('host', form)
        .replace(/^declare global.*/, (all) => (options ? '' : all));
      // As `mincov instrument` does. A file with no types of its own can do without, unless it is compact.
      const language = form === 'compact' ? languageOf(name) : undefined;
      return [
        `${form}/${name}`,
        options ? instrument(text, { path: name, language, ...options }).code : text,
      ];
    }),
  );
  const config = JSON.stringify({ compilerOptions: { ...STRICTEST, ...compilerOptions } });
  const root = makeProject({ ...Object.fromEntries(files), 'tsconfig.json': config });
  const { stdout, status } = runNode(root, [join(checkout, 'node_modules', compiler, 'bin/tsc')]);
  assert.deepEqual([stdout, status], ['', 0]);
  return (form, name) => readFileSync(join(root, 'out', form, name), 'utf8');
}

/** Only these two forms are spelt in another way. */
const normalize = (text) =>
  text
    .replace(/ *#private;\n/, '')
    .replace(/kind(:| =) ["']widget["']/, '')
    .replace(/[\s'"()]/g, '');

for (const compiler of ['typescript', 'typescript7']) {
  test(`${compiler}: instrumented TypeScript passes, with isolatedDeclarations`, () => {
    const declared = compile(compiler, TYPESCRIPT, { isolatedDeclarations: true });
    for (const form of Object.keys(FORMS))
      assert.equal(normalize(declared(form, 'typed.d.ts')), normalize(declared('plain', 'typed.d.ts')));
  });

  test(`${compiler}: instrumented JavaScript passes checkJs`, () => {
    const declared = compile(compiler, JAVASCRIPT, { checkJs: true, allowJs: true });
    assert.equal(declared('minimum', 'checked.d.ts'), declared('plain', 'checked.d.ts'));
  });
}

test("compiled text stays JavaScript under its source's path", () => {
  const compiled =
    'class A { n = 1; f = (g = () => 2) => g() }\nconst a = new A(), sum = () => a.n + a.f();\nsum()';
  assert.equal(vm.runInNewContext(instrument(compiled, { path: 'a.ts' }).code), 3);
});
