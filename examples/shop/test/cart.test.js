import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Cart } from '../src/cart.js';

const tea = { id: 1, name: 'tea', price: 850, grams: 250 };
const pot = { id: 2, name: 'teapot', price: 4200, grams: 900 };
const home = { country: 'NL' };

test('small orders pay for shipping', () => {
  assert.equal(new Cart().add(tea, 2).checkOut(home).total, 2195);
});

test('a discount counts before free shipping does', () => {
  const bill = new Cart().add(tea).add(pot).checkOut(home, 'welcome');
  assert.deepEqual(bill, { subtotal: 5050, discount: 505, shipping: 495, total: 5040 });
});

test('mistakes are refused', () => {
  assert.throws(() => new Cart().add(tea, 0), RangeError);
  assert.throws(() => new Cart().add(tea).checkOut(home, 'FREE'), /Unknown discount code/);
  assert.throws(() => new Cart().add(tea).checkOut(undefined), TypeError);
});
