import { createRequire } from 'node:module';
import type * as Oxc from 'oxc-parser';

const HINT = '/* istanbul ignore next */';
const MENTION = /import\.meta\.vitest|_ts_decorate/;
const SCAFFOLDING = /^(if\s*\(import\.meta\.vitest\)|(function )?_ts_decorate\()/;

/** Puts an ignore hint on in-source tests and on SWC's compiled decorators, as Vitest's own providers do. */
export function hideScaffolding(code: string): string {
  if (!MENTION.test(code)) return code;
  // A run from the cache seldom gets here, and so need not load the parser.
  const { parseSync }: typeof Oxc = createRequire(import.meta.url)('oxc-parser');
  // The same words may stand in a string, which must not change.
  const { body } = parseSync('module.js', code, { sourceType: 'module' }).program;
  return body
    .filter(({ start, end }) => SCAFFOLDING.test(code.slice(start, end)))
    .reduceRight((text, { start }) => text.slice(0, start) + HINT + text.slice(start), code);
}
