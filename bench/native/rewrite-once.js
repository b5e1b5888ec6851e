import { readFileSync } from 'node:fs';
import { instrumentIr } from '../../dist/native/instrument/index.js';

const original = readFileSync(process.argv[2], 'latin1');
const start = performance.now();
const { ir, plan } = instrumentIr(original, { root: process.cwd() });
// Writing the text out is what joins its parts.
const bytes = Buffer.from(ir, 'latin1').length;
const milliseconds = performance.now() - start;
console.log(
  JSON.stringify({ bytes, probes: plan.probes, milliseconds, kilobytes: process.resourceUsage().maxRSS }),
);
