/** Accesses near the end of a memory of one page, and divisions: some can be proved safe, and others nearly. */
import { i32 } from './encode.js';

export const LOCALS = 2;
const MEMORY_END = 65_536;
const [DROP, ADD] = [[0x1a], [0x6a]];
const [LOAD8_U, LOAD16_U] = [0x2d, 0x2f];
const [FIRST_LOAD, FIRST_STORE, LAST_STORE] = [0x28, 0x36, 0x3e];
const ZEROES = { i32: i32(0), i64: [0x42, 0], f32: [0x43, 0, 0, 0, 0], f64: [0x44, ...Array(8).fill(0)] };
const STORED = ['i32', 'i64', 'f32', 'f64', 'i32', 'i32', 'i64', 'i64', 'i64'];
const LEAST_I64 = [0x42, ...Array(9).fill(0x80), 0x7f];

/** Gives the `start` of a function, and `some` statements. `draw(n)` is code that leaves a number below `n`. */
export function accessStatements(random, draw) {
  const pick = (choices) => choices[random(choices.length)];
  const get = () => [0x20, random(LOCALS)];
  const nearEnd = () => [i32(MEMORY_END), ...draw(32), [0x6b]];
  const ones = (load) => [i32(8), i32(-1), [0x36, 0, 0], i32(8), [load, 0, 0]];
  const upTo = (highest, code) => [...code, i32(MEMORY_END - highest - 1 - random(16)), ADD];
  const bounded = () =>
    pick([
      () => upTo(0, [i32(0)]),
      () => upTo(3, draw(4)),
      () => upTo(4, [...draw(2), i32(pick([2, 34])), [0x74]]),
      () => upTo(3, [...draw(2), i32(3), [0x6c]]),
      () => upTo(3, [i32(0), ...draw(2), [0x6b], i32(30), [0x76]]),
      () => upTo(0xff, ones(LOAD8_U)),
      () => upTo(0xffff - 16, ones(LOAD16_U)),
      () => [get(), i32(-1 - random(4)), ADD],
    ])();
  const value = () => pick([nearEnd, nearEnd, bounded, () => [get()], () => [get(), i32(random(6)), ADD]])();
  const assign = () => [...value(), [0x21, random(LOCALS)]];
  const address = () =>
    pick([
      ...Array(6).fill(() => [get()]),
      bounded,
      () => [get(), i32(random(6)), ADD],
      () => [...value(), [0x22, random(LOCALS)]],
      () => [get(), ...assign()],
      () => [get(), get(), ...draw(2), [0x1b]],
    ])();
  const access = () => {
    const op = FIRST_LOAD + random(LAST_STORE - FIRST_LOAD + 1);
    const instruction = [op, 0, random(5)];
    if (op < FIRST_STORE) return [...address(), instruction, DROP];
    const type = STORED[op - FIRST_STORE];
    const stored = type === 'i32' ? pick([[get()], [get(), [0x45]], [get(), get(), [0x73]]]) : [ZEROES[type]];
    return [...address(), ...stored, instruction];
  };
  const divide = () => {
    const divisor = pick([0, -1, -1, 1, 3]);
    return pick([
      [i32(-(2 ** 31)), i32(divisor), [0x6d + random(4)], DROP],
      [LEAST_I64, [0x42, divisor & 0x7f], [0x7f + random(4)], DROP],
    ]);
  };
  const kinds = [...Array(12).fill(access), ...Array(4).fill(assign), divide];
  return {
    start: () => [0, 1].flatMap((local) => [...nearEnd(), [0x21, local]]),
    some: () => Array.from({ length: random(3) }, () => pick(kinds)()).flat(),
  };
}
