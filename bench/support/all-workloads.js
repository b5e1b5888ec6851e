import { fileURLToPath } from 'node:url';
import { workloads } from '../../test/support/workloads.js';

export const kernel = {
  name: 'recursive kernel',
  file: fileURLToPath(new URL('kernel.cjs', import.meta.url)),
  run: (fibonacci) => String(fibonacci(32)),
  rounds: 12,
};

export const allWorkloads = [...workloads, kernel];
