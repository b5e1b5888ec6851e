#include "roman.h"

static int digit(char letter) {
  switch (letter) {
  case 'I':
    return 1;
  case 'V':
    return 5;
  case 'X':
    return 10;
  case 'L':
    return 50;
  default:
    return 0;
  }
}

int from_roman(const char *text) {
  int sum = 0;
  for (; *text; text++) {
    int value = digit(*text);
    if (value == 0)
      return -1;
    sum += value < digit(text[1]) ? -value : value;
  }
  return sum;
}
