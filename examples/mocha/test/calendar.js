const assert = require('node:assert/strict');
const { daysIn } = require('../src/calendar.js');

describe('daysIn', () => {
  it('knows leap years', () => assert.deepEqual([daysIn(2, 2024), daysIn(2, 2025)], [29, 28]));
  it('knows short months', () => assert.equal(daysIn(4, 2025), 30));
});
