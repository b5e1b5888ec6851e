/** `mincov --native` with the usual build tools. */
import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { checkout, makeProject, node, succeeded } from '../support/project.js';
import { assertMarks, shell, SIGN } from './support/native.js';

const MAKEFILE = 'test: main\n\t./main\nmain: main.o sign.o\n';

test('the C example, whose lcov file genhtml reads, and which reports again when it is up to date', () => {
  const root = makeProject();
  cpSync(join(checkout, 'examples/c'), root, { recursive: true });
  const row = /roman\.c .*\| 12,23 /;
  assert.match(
    succeeded(shell(root, 'make clean; mincov --native -r text -r lcovonly make -j2 test')).stdout,
    row,
  );
  assert.doesNotMatch(
    succeeded(shell(root, 'genhtml --branch-coverage coverage/lcov.info -o html')).stderr,
    /\w/,
  );
  assert.match(succeeded(shell(root, 'rm -r .mincov; mincov --native make test')).stdout, row);
});

test('a Makefile that sets CC gets a remedy, which works, and objects without probes are named', async () => {
  const root = makeProject({ ...SIGN, Makefile: `CC = cc\n${MAKEFILE}` });
  assert.match(
    succeeded(shell(root, 'mincov --native make test')).stderr,
    /make CC=mincov-cc.*\[nothing-compiled]/,
  );
  const { stderr } = succeeded(shell(root, 'rm main.o; mincov --native make CC=mincov-cc test'));
  assert.match(stderr, /: sign\.o\. Clean the build.*\[plain-objects]/);
  await assertMarks(root, ['main.c'], ['plain-objects']);
});

test('objects that were built with other options are named', () => {
  const root = makeProject({ ...SIGN, Makefile: MAKEFILE });
  succeeded(shell(root, 'mincov --native --silent --exclude sign.c make test'));
  const { stderr } = succeeded(shell(root, 'rm -r .mincov; mincov --native --exits anywhere make test'));
  assert.match(stderr, /main\.c were built earlier, with --exits calls, --exclude sign\.c.*\[stale-objects]/);
});

test('objects that were built for a change do not pass for a full run', () => {
  const root = makeProject({ ...SIGN, Makefile: MAKEFILE });
  const commit = 'git init -q; git add .; git -c user.name=a -c user.email=a@example.com commit -qm start';
  const change = succeeded(
    shell(root, `${commit}; sed -i 's/2 \\* n/3 * n/' sign.c; mincov --native --diff HEAD make test`),
  );
  assert.match(change.stdout, /3 \* n/);
  assert.match(
    succeeded(shell(root, 'mincov --native make test')).stderr,
    /main\.c, sign\.c.*\[stale-subset]/,
  );
});

test('recursive make with the wrappers alone has one project', async () => {
  const root = makeProject({
    'main.c': SIGN['main.c'],
    'lib/sign.c': SIGN['sign.c'],
    'lib/Makefile': 'all: sign.o\n',
    Makefile: 'all:\n\t$(MAKE) -C lib\n\t$(CC) lib/sign.o main.c\n',
  });
  succeeded(shell(root, 'make CC=mincov-cc; ./a.out'));
  await assertMarks(root, ['lib/sign.c', 'main.c']);
});

test('CMake and CTest, from the build folder', async () => {
  const root = makeProject({
    ...SIGN,
    'CMakeLists.txt': `cmake_minimum_required(VERSION 3.16)
project(sign C)
enable_testing()
add_library(sign SHARED sign.c)
add_executable(main main.c)
target_link_libraries(main sign)
add_test(NAME main COMMAND main)
`,
  });
  const { stdout } = succeeded(
    shell(root, "mkdir build; cd build; mincov --native sh -c 'cmake .. && make && ctest'"),
  );
  assert.match(stdout, /compiler identification is Clang 22[^]*ABI info - done/);
  await assertMarks(root, ['main.c', 'sign.c']);
});

test('an autoconf configure script', async () => {
  const root = makeProject({
    ...SIGN,
    'configure.ac':
      'AC_INIT([sign], [1])\nAC_PROG_CC\nAC_CHECK_FUNCS([puts absent])\nAC_CONFIG_FILES([Makefile])\nAC_OUTPUT\n',
    'Makefile.in': `CC = @CC@\nCFLAGS = @CFLAGS@\n${MAKEFILE}`,
  });
  const { stdout } = succeeded(shell(root, "autoconf; mincov --native sh -c './configure && make test'"));
  assert.match(stdout, /for puts\.\.\. yes\n.*for absent\.\.\. no/);
  await assertMarks(root, ['main.c', 'sign.c']);
});

test("a node-gyp addon's C++ and JavaScript land in one report", async () => {
  const root = makeProject({
    'package.json': '{}',
    'binding.gyp': '{ "targets": [{ "target_name": "addon", "sources": ["addon.cc"] }] }',
    'addon.cc': `#include <node_api.h>
NAPI_MODULE_INIT() {
  napi_value answer;
  if (napi_create_int32(env, 42, &answer) != napi_ok)
    return nullptr; // never
  return answer; // ran
}
`,
    'index.js': `const answer = require('./build/Release/addon.node'); // ran
if (answer !== 42)
  throw new Error('wrong'); // never
`,
  });
  const prefix = dirname(dirname(node));
  const gyp = `node ${prefix}/lib/node_modules/npm/node_modules/node-gyp/bin/node-gyp.js`;
  succeeded(shell(root, `mincov --native sh -c '${gyp} rebuild --nodedir=${prefix} && node index.js'`));
  await assertMarks(root, ['addon.cc', 'index.js']);
  assert.match(
    readFileSync(join(root, 'build/Release/.deps/Release/obj.target/addon/addon.o.d'), 'utf8'),
    /node_api\.h/,
  );
});
