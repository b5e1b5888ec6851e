/**
 * `process.loadEnvFile` and dotenv set only the variables that are unset. So that they set `NODE_OPTIONS` as
 * they would without mincov, ours makes way. Children get the preload back as they start.
 */
import { lacksOwnOptions } from '../shared/environment.js';
import { readOptionsFrom } from '../shared/launching/env-files.js';
import { withRealBuiltins } from '../shared/real-builtins.js';
import { before } from '../shared/wrap.js';

const ENV_FILE = /\.env(\.[\w.-]+)?$/;

export function followEnvLoaders(): void {
  before(process, 'loadEnvFile', (file = '.env') => {
    if (withRealBuiltins(() => readOptionsFrom(file)) !== undefined) makeWay();
  });
}

/** Call with each file that the program reads. */
export function noteRead(path: unknown, content: unknown): void {
  if (typeof path !== 'string' || !ENV_FILE.test(path)) return;
  if (/^\s*(export\s+)?NODE_OPTIONS\s*[=:]/m.test(String(content))) makeWay();
}

function makeWay(): void {
  if (lacksOwnOptions(process.env)) delete process.env.NODE_OPTIONS;
}
