#include "../roman.h"
#include <assert.h>
#include <stdio.h>

int main(void) {
  assert(from_roman("III") == 3);
  assert(from_roman("XIV") == 14);
  puts("ok");
}
