/** Reads the examples in the docs, so that tests run what readers see. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkout } from './project.js';

/** The fenced blocks of a Markdown file in the checkout: all of them, or those in one language. */
export function codeBlocks(path, language) {
  const blocks = [...readFileSync(join(checkout, path), 'utf8').matchAll(/^```(\w*)\n([^]*?)^```/gm)];
  return blocks.filter(([, own]) => language === undefined || own === language).map(([, , code]) => code);
}

/** The one block of a docs page that matches a pattern, or that starts with a name in a comment. */
export function snippet(page, name) {
  const pattern = name instanceof RegExp ? name : new RegExp(`^(//|#) ${name}\n`);
  const found = codeBlocks(`docs/${page}`).filter((code) => pattern.test(code));
  assert.equal(found.length, 1, `docs/${page} has one snippet for ${name}`);
  return found[0];
}
