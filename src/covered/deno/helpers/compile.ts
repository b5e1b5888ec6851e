/**
 * Runs under the user's Deno, for mincov, in a folder of its own. For each line of input it compiles a
 * text as Deno would a module, which no API does but a load hook's `nextLoad`.
 */
import { rmSync, writeFileSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { createInterface } from 'node:readline';

export interface Compilation {
  text: string;
  extension: string;
}

const require = createRequire(import.meta.url);
let compiled: unknown;
let count = 0;

Module.registerHooks({
  load(url, context, next) {
    compiled = next(url, context).source;
    return { format: 'commonjs', source: '' };
  },
});

/** Null if Deno cannot parse the text. */
function compile({ text, extension }: Compilation): unknown {
  const file = resolve(`module-${count++}${extension}`);
  writeFileSync(file, text);
  try {
    require(file);
    return compiled;
  } catch {
    return null;
  } finally {
    rmSync(file);
  }
}

for await (const line of createInterface(process.stdin))
  console.log(JSON.stringify(compile(JSON.parse(line))));
