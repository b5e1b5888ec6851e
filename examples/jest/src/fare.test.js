const { fare } = require('./fare');

test('small children ride for free', () => {
  expect(fare({ age: 4, zones: 1 })).toBe(0);
});

test('adults pay for each zone', () => {
  expect(fare({ age: 30, zones: 2 })).toBe(300);
});
