// Reads Roman numerals. It needs no C library, so the module has no imports.

static char input[32];

static int value_of(char digit) {
  switch (digit) {
    case 'I':
      return 1;
    case 'V':
      return 5;
    case 'X':
      return 10;
    case 'L':
      return 50;
    case 'C':
      return 100;
    case 'D':
      return 500;
    case 'M':
      return 1000;
    default:
      __builtin_trap();
  }
}

__attribute__((export_name("buffer"))) char *buffer(void) {
  return input;
}

__attribute__((export_name("parse"))) int parse(int length) {
  if (length > (int)sizeof input) {
    return -1;
  }
  int total = 0;
  for (int at = 0; at < length; at++) {
    int value = value_of(input[at]);
    if (at + 1 < length && value < value_of(input[at + 1])) {
      total -= value;
    } else {
      total += value;
    }
  }
  return total;
}
