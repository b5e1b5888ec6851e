/** The wrappers behave as clang does. Each script runs with both, and all that it shows must be equal. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { makeProject, succeeded } from '../support/project.js';
import { assertMarks, shell, SIGN } from './support/native.js';

const FILES = {
  ...SIGN,
  'a b.h': '#define ONE 1\n',
  'warns.c': '#include "a b.h"\nint f(void) { int idle; return ONE; }\n',
  'fails.c': 'int f(void) { return absent; }\n',
  'frame.c': 'void use(char *);\nvoid f(void) { char big[999]; use(big); }\n',
  'bad-asm.c': 'void f(void) { __asm__("nonsense"); }\n',
  'one.s': '.globl one\none: ret\n.section .note.GNU-stack,"",@progbits\n',
  'args.rsp': '-Wall "warns.c"\n-c -o "odd name.o"\n',
};

const SCRIPTS = {
  'warnings, once': '$CC -Wall -c warns.c -lm',
  'an error, which removes the old object': 'touch fails.o; $CC -c fails.c',
  'several inputs, of which one fails': '$CC -c fails.c sign.c one.s',
  'a missing input and an unknown flag': '$CC -c absent.c || $CC --nonsense -c sign.c',
  'a warning and an error of the back end': '$CC -Wframe-larger-than=100 -c frame.c; $CC -c bad-asm.c',
  'a failing link': '$CC -c main.c; $CC main.o 2>&1 | grep -c "undefined reference\\|linker command failed"',
  'dependency files': '$CC -MMD -MP -c warns.c; $CC -MD -MT x -MF deps -c warns.c -o w.o; cat warns.d deps',
  'a response file': '$CC @args.rsp',
  'preprocessing, assembly and standard input':
    '$CC -E warns.c; $CC -S sign.c -o -; $CC -xc - sign.c < main.c; ./a.out',
  'a pipe as input, and a compilation database':
    '$CC -xc -c <(cat sign.c) -o piped.o; $CC -MJ entry.json -c sign.c',
  'no debug sections without -g': '$CC -O2 -c sign.c; readelf -SW sign.o | grep -c debug_',
  'the DWARF version and paths of -g': `$CC -gdwarf-4 -ffile-prefix-map=$PWD=/project -c $PWD/sign.c
    llvm-dwarfdump-22 sign.o | grep -o 'version = \\w*\\|DW_AT_\\(name\\|comp_dir\\|decl_file\\).*'`,
};

function observe(script, compiler, prefix = '') {
  const root = makeProject({ ...FILES, 'script.sh': `${script}\necho "status $?"; ls` });
  const { stdout, stderr } = shell(root, `CC=${compiler} ${prefix} bash script.sh`);
  return { stdout, stderr: stderr.replace(/^mincov: .*\[(native-not-run|no-coverage)]\n/gm, '') };
}

for (const [name, script] of Object.entries(SCRIPTS)) {
  test(name, () => assert.deepEqual(observe(script, 'mincov-cc'), observe(script, 'clang-22')));
}

test('all the same through the workers of --native', () => {
  const script = Object.values(SCRIPTS).join('\necho "status $?"\n');
  assert.deepEqual(observe(script, '', 'mincov --native --silent'), observe(script, 'clang-22'));
});

test('the workers give each file its own names, folder, environment and umask', async () => {
  const root = makeProject({
    ...SIGN,
    'sub/other.c': '#include <value.h>\nint other(void) {\n  return VALUE; // never\n}\n',
    'include/value.h': '#define VALUE 1\n',
    'script.sh': `for name in main sign; do $CC -MMD -c $name.c -o $name.o; done
      (cd sub; umask 077; CPATH=../include $CC -MMD -c other.c -o other.o)
      cat *.d; stat -c %a sub/other.o; $CC *.o sub/other.o; ./a.out`,
  });
  const { stdout } = succeeded(shell(root, 'umask 022; mincov --native --silent sh -e script.sh'));
  assert.equal(stdout, 'main.o: main.c\nsign.o: sign.c\n600\n1\n');
  await assertMarks(root, ['main.c', 'sign.c', 'sub/other.c']);
});

test('C++ with a precompiled header, where system headers stay out', async () => {
  const root = makeProject({
    'vendor/lib.h': 'inline int theirs() { return 1; }\n',
    'half.h': `#include <lib.h>
template <typename T> T half(T n) {
  if (n % 2)
    throw n; // ran
  return n / 2; // never
}
`,
    'main.cpp': `int main() {
  try {
    return half(theirs()); // ran
  } catch (int) {
    return 0; // ran
  }
}
`,
  });
  const compiler = 'mincov-c++ -O2 -isystem vendor';
  succeeded(
    shell(
      root,
      `${compiler} -x c++-header half.h -o half.pch; ${compiler} -include-pch half.pch main.cpp; ./a.out`,
    ),
  );
  await assertMarks(root, ['half.h', 'main.cpp']);
});

test("the project's config chooses the stage, and the report names it", async () => {
  const root = makeProject({ ...SIGN, '.mincovrc.json': '{ "stage": "optimized", "exclude": ["sign.c"] }' });
  succeeded(shell(root, 'mincov-cc -O2 -flto=thin main.c sign.c; ./a.out'));
  const { stdout, stderr } = succeeded(shell(root, 'mincov report'));
  assert.match(stdout, /main\.c +\| +100/);
  assert.match(stderr, /optimized-stage/);
});
