import { readText } from '../../data/text.js';
import { inferFunctions } from '../../graph-files/hits-file.js';
import { JsonFile } from '../../graph-files/json-file.js';
import { parseFlags } from '../flags.js';

export async function main(args: string[]): Promise<number> {
  const { positionals } = parseFlags(args, {
    usage: 'mincov infer <plan.json> <hits.json>',
    summary:
      'Prints what ran, as JSON, given the output of `mincov plan --json` and the probes that fired:\n' +
      'a list such as [1, 2], or for several functions an object such as {"main": [1, 2]}.',
    flags: { json: { type: 'boolean', description: 'Print JSON, as is done without this flag' } },
    positionals: [2, 2],
  });
  const [planFile, hitsFile] = positionals.map((file) => new JsonFile(file, readText(file)));
  const functions = inferFunctions(planFile, hitsFile);
  const covered = functions.reduce((sum, each) => sum + each.covered.length, 0);
  const items = functions.reduce((sum, each) => sum + each.uncovered.length, covered);
  const lines = functions.map((each) => JSON.stringify(each)).join(',\n');
  process.stdout.write(`{"functions":[\n${lines}\n],"totals":${JSON.stringify({ items, covered })}}\n`);
  return 0;
}
