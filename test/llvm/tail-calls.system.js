import assert from 'node:assert/strict';
import { test } from 'node:test';
import { makeProject } from '../support/project.js';
import { build, CC } from './support.js';

const PROGRAM = `#include <stdio.h>
static long steps;
__attribute__((noinline)) void pong(long left);
__attribute__((noinline)) void ping(long left) {
  if (left == 0) return;
  if (++steps & 1) {
    pong(left - 1);
    return;
  }
  pong(left - 1);
}
void pong(long left) {
  switch (left & 1) {
  case 0:
    if (left > 0) ping(left - 1);
    break;
  default:
    ping(left - 1);
    break;
  }
}
int main(void) {
  ping(20000001);
  return steps != 10000001;
}
`;

for (const exits of ['anywhere', 'calls', 'explicit']) {
  test(`recursion that needs its last calls to be jumps keeps them, with --exits ${exits}`, () => {
    const root = makeProject({ 'deep.c': PROGRAM, '.mincovrc': JSON.stringify({ exits }) });
    for (const compiler of ['clang-22', CC]) {
      build(root, [compiler, '-O2', 'deep.c', '-o', 'deep']);
      assert.doesNotThrow(() => build(root, ['./deep']));
    }
  });
}
