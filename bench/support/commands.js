/** Runs a Node command plainly or under a coverage tool, as a user would. */
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { peer } from '../../test/node/real-suites.js';
import { cli } from '../../test/support/project.js';

/** Each tool's script and flags, and the folder that makes its next run warm. */
const TOOLS = {
  mincov: { args: () => [cli], cache: '.mincov' },
  nyc: { args: () => [peer('nyc'), '--cache-dir=.nyc_cache'], cache: '.nyc_cache' },
  c8: { args: () => [peer('c8')] },
};

/** Returns wall-clock milliseconds and the output. Throws unless a tool reports code in `lib` as run. */
export function timeCommand({ node, root, args, tool, cold = false }) {
  const remove = (folder) => rmSync(join(root, folder), { recursive: true, force: true });
  remove('coverage');
  if (cold) remove(TOOLS[tool].cache);
  const flags = ['--reporter=json', '--reporter=text-summary', '--include=lib/**'];
  const command = tool ? [...TOOLS[tool].args(), ...flags, 'node', ...args] : args;
  // Reading extra certificates would add the same long wait to every start of Node 20.
  const env = {
    ...process.env,
    PATH: `${dirname(node)}:${process.env.PATH}`,
    NODE_EXTRA_CA_CERTS: undefined,
  };

  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(node, command, {
    cwd: root,
    env,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  const milliseconds = performance.now() - start;

  if (status !== 0) throw new Error(`${command.join(' ')} failed:\n${stderr}`);
  if (tool && !hasCoverage(root)) throw new Error(`${tool} produced no coverage for ${args.join(' ')}`);
  return { milliseconds, stdout };
}

function hasCoverage(root) {
  const report = JSON.parse(readFileSync(join(root, 'coverage/coverage-final.json'), 'utf8'));
  return Object.values(report).some(({ f }) => Object.values(f).some(Boolean));
}
