import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import { buildSync } from 'esbuild';
import { GraphError, infer, plan, verify } from '../../dist/graph/index.js';
import { codeBlocks } from '../support/docs.js';
import { checkout, makeProject, runNode } from '../support/project.js';
import { diamond } from './shapes.js';

const made = plan(diamond);

const FAULTS = {
  'bad-graph': [
    [() => plan(), /a graph must be an object/],
    [() => plan({ blocks: 0, edges: [] }), /blocks must be .* at least 1, not 0/],
    [() => plan({ blocks: '4', edges: [] }), /not "4"/],
    [() => plan({ blocks: 2 }), /edges must be an array/],
    [() => plan({ blocks: 2, edges: [[0, 1], [1]] }), /edges\[1\] must be a \[from, to\] pair/],
    [
      () => plan({ blocks: 2, edges: [[0, 2]] }),
      /edges\[0\] is \[0,2\], but blocks are numbered from 0 to 1/,
    ],
    [() => verify({ blocks: 2, edges: [[0.5, 1]] }, []), /edges\[0\] is \[0.5,1\]/],
    [() => plan({ ...diamond, entry: -1 }), /entry is -1/],
    [() => plan({ ...diamond, exits: [1, 4] }), /exits\[1\] is 4/],
  ],
  'too-large': [[() => plan({ blocks: 1e10, edges: [] }), /the limit is 20000000/]],
  'bad-option': [
    [() => plan(diamond, null), /options must be an object/],
    [() => plan(diamond, { cover: 'nodes' }), /cover must be "blocks" or "edges", not "nodes"/],
    [() => plan(diamond, { targets: [4] }), /targets holds 4/],
    [() => plan(diamond, { targets: 1 }), /targets must be a list/],
    [() => plan(diamond, { cost: [1] }), /a number for each of the 4 blocks/],
    [() => plan(diamond, { cost: [1, NaN, 1, 1] }), /cost\[1\] .* not NaN/],
    [() => plan(diamond, { cost: () => -1 }), /cost\[0\] must be a number of at least 0/],
  ],
  'bad-probes': [
    [() => verify(diamond, [4]), /probes holds 4/],
    [() => verify(diamond), /must be a list/],
  ],
  'bad-hits': [
    [() => infer(made, [0]), /hits holds 0, but the plan's probes are \[1,2\]/],
    [() => infer(made, ['1']), /hits holds "1"/],
    [() => infer(made), /hits must be a list/],
  ],
  'bad-plan': [
    [() => infer(diamond, []), /not a plan/],
    [() => infer({ ...made, version: 2 }, []), /version 2, and this mincov reads version 1/],
    [() => infer({ ...made, probes: [2, 1] }, []), /probes are missing or damaged/],
    [() => infer({ ...made, rules: [2, 0] }, []), /rules/],
    [() => infer({ ...made, rules: [2, 0, 2] }, []), /rules/],
    [() => infer({ ...made, facts: [9] }, []), /facts/],
    [() => infer({ ...made, targets: [0] }, []), /targets/],
  ],
};

for (const [code, cases] of Object.entries(FAULTS)) {
  test(`${code} names the fault`, () => {
    for (const [call, message] of cases) {
      assert.throws(call, GraphError);
      assert.throws(call, { code, message });
    }
  });
}

test('a plan stored in version 1 still infers', () => {
  const stored = JSON.parse(readFileSync(new URL('fixtures/plan-v1.json', import.meta.url), 'utf8'));
  assert.deepEqual(infer(stored, [2]), [0, 2, 3]);
});

test('lists may be any iterable, and an infinite cost still leaves a valid plan', () => {
  assert.deepEqual(infer(made, new Set([2])), [0, 2, 3]);
  assert.deepEqual(plan(diamond, { targets: Int32Array.of(3, 1, 3) }).targets, [1, 3]);
  assert.deepEqual(plan(diamond, { cover: 'edges', probe: 'edges', cost: () => Infinity }).probes, [0, 1]);
});

test('the library imports nothing, and runs without Node', () => {
  const entryPoints = [join(checkout, 'dist/graph/index.js')];
  const options = { bundle: true, platform: 'browser', globalName: 'graph', write: false, metafile: true };
  const { outputFiles, metafile } = buildSync({ entryPoints, absWorkingDir: checkout, ...options });
  assert.deepEqual(
    Object.keys(metafile.inputs).filter((file) => !file.startsWith('dist/graph/')),
    [],
  );
  const call = `String(graph.infer(graph.plan(${JSON.stringify(diamond)}), [1]))`;
  assert.equal(runInNewContext(`${outputFiles[0].text};${call}`), '0,1,3');
});

test('the examples in docs/graph.md give what their comments say', () => {
  const page = readFileSync(join(checkout, 'docs/graph.md'), 'utf8');
  const code = codeBlocks('docs/graph.md', 'js').join('\n');
  const checked = code.replace(/^( *)(.*); +\/\/ → (.*)$/gm, '$1assert.deepEqual($2, $3); checks++;');
  const program = `import assert from 'node:assert/strict'; let checks = 0;\n${checked}\nconsole.log(checks);`;
  const { stdout, stderr } = runNode(makeProject({ 'examples.mjs': program }, ['mincov']), ['examples.mjs']);
  assert.equal(stderr, '');
  assert.ok(Number(stdout) >= 10);
  assert.equal(Number(stdout), page.split('// → ').length - 1);
});
