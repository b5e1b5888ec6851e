import assert from 'node:assert/strict';
import { fromRoman } from './roman.js';

assert.equal(fromRoman('XIV'), 14);
assert.equal(fromRoman('MCMXC'), 1990);
assert.throws(() => fromRoman('X?'), WebAssembly.RuntimeError);
