/** `npm run bench [-- part…]` runs benchmarks one after another, and prints their tables as Markdown. */
import { spawnSync } from 'node:child_process';
import { cpus, totalmem } from 'node:os';
import { fileURLToPath } from 'node:url';

const USUAL = ['size', 'run-time', 'instrumenting', 'commands', 'suites', 'startup', 'data-scale'];
const FURTHER = ['collect', 'graph-scale', 'llvm', 'wasm', 'native'];

const asked = process.argv.slice(2).flatMap((part) => (part === 'all' ? [...USUAL, ...FURTHER] : [part]));
const unknown = asked.find((part) => !USUAL.includes(part) && !FURTHER.includes(part));
if (unknown) {
  console.error(
    `There is no benchmark "${unknown}". Choose from: all, ${[...USUAL, ...FURTHER].join(', ')}.`,
  );
  process.exit(2);
}

console.log(
  `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GB, ${process.platform}`,
);
for (const part of asked.length > 0 ? asked : USUAL) {
  const { status } = spawnSync(process.execPath, [fileURLToPath(new URL(`${part}.js`, import.meta.url))], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exitCode = 1;
}
