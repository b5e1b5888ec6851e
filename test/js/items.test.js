/** Where items say what the user wrote, and Istanbul's do not. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { instrument } from '../../dist/index.js';

const itemsOf = (source, path = 'a.ts') => instrument(source, { path }).plan.files[0];

const NAMES = {
  'class A { constructor() {} total() {} get size() {} static "a b"() {} [key]() {} }':
    'constructor,total,size,a b,(anonymous_4)',
  'class A { field = () => {}; #hidden = function () {}; ["k"] = () => {} }': 'field,#hidden,k',
  'const a = () => {}, b = function () {}, c = function own() {}, d = (() => {}) as T': 'a,b,own,d',
  'x = { method() {}, value: () => {}, 1: () => {}, [key]: () => {} }': 'method,value,1,(anonymous_3)',
  'a = () => {}; b ??= () => {}; A.prototype.c = function () {}; A[key] = () => {}': 'a,b,c,(anonymous_3)',
  'function f(a = () => {}, { b = () => {} }) {}': 'f,a,b',
  'export default () => () => {}': 'default,(anonymous_1)',
  'const result = call(() => {})': '(anonymous_0)',
};

for (const [source, expected] of Object.entries(NAMES)) {
  test(`functions have their names: ${source}`, () => {
    assert.equal(
      itemsOf(source)
        .functions.map(({ name }) => name)
        .join(),
      expected,
    );
  });
}

const COMPILED = {
  tsc: '__metadata("design:type", typeof (_a = typeof S !== "undefined" && S) === "function" ? _a : Object)',
  'tsc with tslib':
    '(0, tslib.__metadata)("design:returntype", typeof BigInt === "function" ? BigInt : Object)',
  SWC: '_ts_metadata("design:paramtypes", [Number, typeof S === "undefined" ? Object : S])',
  oxc: '_decorateMetadata("design:type", typeof n === "undefined" || typeof n.S === "undefined" ? Object : n.S)',
  Babel:
    'A = (_dec = Reflect.metadata("design:type", typeof S === "undefined" ? Object : S), _dec(_class = class {}) || _class)',
};

for (const [compiler, code] of Object.entries(COMPILED)) {
  test(`decorators from ${compiler} add no branch`, () => assert.deepEqual(itemsOf(code).branches, []));
}

test("a program's own use of metadata keeps its branches", () => {
  assert.equal(itemsOf('Reflect.getMetadata("design:type", a ? b : c) || d').branches.length, 2);
});
