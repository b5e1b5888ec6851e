const SIGNS = {
  M: 1000,
  CM: 900,
  D: 500,
  CD: 400,
  C: 100,
  XC: 90,
  L: 50,
  XL: 40,
  X: 10,
  IX: 9,
  V: 5,
  IV: 4,
  I: 1,
};

function checkRange(count) {
  if (count > 3999) {
    throw new RangeError('Roman numerals end at 3999.');
  }
}

export function roman(count) {
  checkRange(count);
  let text = '';
  for (const [sign, value] of Object.entries(SIGNS)) {
    text += sign.repeat(count / value);
    count %= value;
  }
  return text;
}
