import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { writeReports } from '../../dist/index.js';
import { read, record } from '../data/recording.js';
import { makeProject } from '../support/project.js';

const PATH = 'd\x01r/a\nend_of_record\r\x1b<&".js';
const SOURCE = `class A { run() {} }\nclass B { run() {} 'x\\n,\\0<'() {} }\nnew B().run();\n`;

async function report(reporter, file) {
  const root = makeProject({ [PATH]: SOURCE });
  record(root, PATH);
  const { coverage, settings } = await read(root, { reporters: [reporter] });
  await writeReports(coverage, settings);
  return readFileSync(join(root, 'coverage', file), 'utf8');
}

test('lcov has one line for each name, and one name for each function', async () => {
  const lines = (await report('lcovonly', 'lcov.info')).trimEnd().split('\n');
  assert.ok(lines.every((line) => /^([A-Z]+:\P{Cc}*|end_of_record)$/u.test(line)));
  assert.deepEqual(
    lines.filter((line) => /^(SF|FNDA):/.test(line)),
    ['SF:d␁r/a␊end_of_record␍␛<&".js', 'FNDA:0,run', 'FNDA:1,run:2', 'FNDA:0,x␊;␀<'],
  );
});

for (const [reporter, file] of Object.entries({
  cobertura: 'cobertura-coverage.xml',
  clover: 'clover.xml',
})) {
  test(`${reporter} stays well-formed`, async () => {
    const xml = await report(reporter, file);
    const text = String.raw`(?:[^<&"\p{Cc}]|&(?:lt|gt|amp|quot|#(?:9|10|13|[3-6]\d));)*`;
    const tag = String.raw`<[/?!]?\w+(?: [^<>=]+|(?: [\w-]+="${text}")*) ?[/?]?>`;
    for (const line of xml.trimEnd().split('\n'))
      assert.match(line, new RegExp(`^ *${tag}(?:${text}${tag})?$`, 'u'));
    assert.ok(xml.includes('d␁r/a&#10;end_of_record&#13;␛&#60;&#38;&#34;.js'));
  });
}
