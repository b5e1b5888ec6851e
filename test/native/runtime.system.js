/** The runtime saves hits however a process ends, and the program cannot tell that it is there. */
import assert from 'node:assert/strict';
import { cpSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, describe, test } from 'node:test';
import { makeProject, succeeded } from '../support/project.js';
import { assertMarks, readLines, shell, SIGN } from './support/native.js';

const ENDINGS = {
  exit: ['exit(3);', 3],
  _exit: ['_exit(4);', 4],
  exec: ['execl("/bin/true", "true", NULL);', 0],
  failedExec: ['execl("/absent", "absent", NULL), exit(5);', 5],
  fork: ['fork() ? wait(NULL), exit(0) : _exit(0);', 0],
  vfork: ['vfork() ? wait(NULL), exit(0) : (execl("/absent", "absent", NULL), _exit(1));', 0],
  thread: ['pthread_create(&thread, NULL, quit, NULL), pause();', 6],
  abort: ['abort();', 134, 'abnormal-end'],
  crash: ['write_to(NULL);', 139, 'abnormal-end'],
  kill: ['raise(SIGKILL);', 137, 'abnormal-end'],
  killedChild: ['fork() ? wait(NULL), exit(0) : (void)raise(SIGKILL);', 0, 'abnormal-end'],
};

const ENDINGS_LINES = [
  ...['pthread', 'signal', 'stdio', 'stdlib', 'string', 'sys/wait', 'unistd'].map(
    (name) => `#include <${name}.h>`,
  ),
  'static void *quit(void *unused) { exit(6); }',
  'static void write_to(volatile int *place) { *place = 1; abort(); }',
  'int main(int argc, char **argv) {',
  '  pthread_t thread;',
  ...Object.entries(ENDINGS).flatMap(([name, [code]]) => [
    `  if (!strcmp(argv[1], "${name}"))`,
    `    ${code}`,
  ]),
  '  puts("the end");',
  '}',
];

for (const [clang, level] of [
  ['clang-22', '-O2'],
  ['clang-15', '-O0'],
]) {
  describe(`hits survive, with ${clang} ${level}`, () => {
    const root = makeProject({ 'main.c': ENDINGS_LINES.join('\n') });
    before(() => succeeded(shell(root, `mincov-cc ${level} -pthread main.c`, { MINCOV_CLANG: clang })));
    for (const [name, [, status, ...codes]] of Object.entries(ENDINGS)) {
      test(name, async () => {
        rmSync(join(root, '.mincov'), { recursive: true });
        assert.equal(shell(root, `ulimit -c 0; ./a.out ${name} || exit $?`).status, status);
        const report = await readLines(root);
        const ran = (code) =>
          report.files['main.c'][ENDINGS_LINES.findIndex((line) => line.trim() === code) + 1];
        assert.deepEqual(
          Object.keys(ENDINGS).filter((each) => ran(ENDINGS[each][0])),
          [name],
        );
        assert.equal(ran('puts("the end");'), 0);
        assert.deepEqual(report.codes, codes);
      });
    }
  });
}

describe('a program that looks at itself', () => {
  const root = makeProject({
    'main.c': `#include <errno.h>
#include <stdio.h>
#include <unistd.h>
int open(const char *path, int flags) { return puts("mock"); }
int main(void) {
  int error = errno;
  printf("errno %d, descriptor %d\\n", error, dup(0)); // ran
}
`,
  });
  let plain;
  before(() => {
    plain = succeeded(shell(root, 'clang-22 main.c -o plain && mincov-cc main.c && ./plain')).stdout;
  });
  const runsAsUsual = (script) => {
    rmSync(join(root, '.mincov'), { recursive: true, force: true });
    const { status, stdout, stderr } = shell(root, script);
    assert.deepEqual({ status, stdout, stderr }, { status: 0, stdout: plain, stderr: '' });
  };

  test('sees no change, and saves even with no environment and no data folder', async () => {
    runsAsUsual('env -i ./a.out');
    await assertMarks(root, ['main.c']);
  });

  test('runs as usual where the data folder cannot be made', () => {
    runsAsUsual('touch .mincov; ./a.out');
    runsAsUsual('MINCOV_DATA_DIR=/proc/absent ./a.out');
  });

  test('runs as usual where no file may grow, and the report says so', async () => {
    runsAsUsual('ulimit -f 4; ./a.out');
    assert.deepEqual((await readLines(root)).codes, ['native-not-saved']);
  });

  test('repairs a file that was cut short, where a store would raise SIGBUS', async () => {
    runsAsUsual('./a.out >/dev/null; truncate -s 100 .mincov/hits/*; ./a.out');
    await assertMarks(root, ['main.c']);
  });

  test('leaves one file after hundreds of runs, and few after runs at once', async () => {
    runsAsUsual('for i in $(seq 300); do ./a.out >/dev/null; done; ./a.out');
    assert.equal(readdirSync(join(root, '.mincov/hits')).length, 1);
    runsAsUsual('for i in $(seq 100); do ./a.out >/dev/null & done; wait; ./a.out');
    assert.ok(readdirSync(join(root, '.mincov/hits')).length < 50);
    await assertMarks(root, ['main.c']);
  });
});

describe('ways to link', () => {
  const WAYS = {
    'a static library, -static and --gc-sections': `mincov-cc -O2 -ffunction-sections -fdata-sections -c sign.c; ar rc libsign.a sign.o
      mincov-cc -static -Wl,--gc-sections main.c libsign.a`,
    'a shared library with hidden symbols': `echo '{ global: sign; local: *; };' > exports
      mincov-cc -shared -fPIC -Wl,-z,defs,--version-script=exports sign.c -o libsign.so; mincov-cc main.c ./libsign.so`,
    '-flto': 'mincov-cc -O2 -flto main.c sign.c',
    '-flto=thin with lld and --gc-sections':
      'mincov-cc -O2 -flto=thin -fuse-ld=lld -Wl,--gc-sections main.c sign.c',
    'ld -r, then gold': 'mincov-cc -r main.c sign.c -o both.o; mincov-cc -fuse-ld=gold -no-pie both.o',
    'the address and undefined sanitizers': 'mincov-cc -O1 -g -fsanitize=address,undefined main.c sign.c',
  };
  for (const [name, script] of Object.entries(WAYS)) {
    test(name, async () => {
      const root = makeProject(SIGN);
      const { stdout, stderr } = succeeded(
        shell(root, `${script}\n./a.out`, { ASAN_OPTIONS: 'detect_leaks=0' }),
      );
      assert.deepEqual({ stdout, stderr }, { stdout: '1\n', stderr: '' });
      await assertMarks(root, ['main.c', 'sign.c']);
    });
  }

  test('dlopen and dlclose, twice, from a program without probes that ends in _exit', async () => {
    const root = makeProject({
      'plugin.c': `int twice(int n) {
  if (n == 1)
    return 2; // ran
  if (n == 2)
    return 4; // ran
  return 2 * n; // never
}
`,
      'test/main.c': `#include <dlfcn.h>
#include <unistd.h>
int main(void) {
  for (int n = 1; n <= 2; n++) {
    void *plugin = dlopen("./plugin.so", RTLD_NOW);
    int result = ((int (*)(int))dlsym(plugin, "twice"))(n);
    if (n == 2) _exit(result != 4);
    dlclose(plugin);
  }
}
`,
    });
    succeeded(shell(root, 'mincov-cc -shared -fPIC plugin.c -o plugin.so; mincov-cc test/main.c; ./a.out'));
    await assertMarks(root, ['plugin.c']);
  });
});

describe('after a build', () => {
  const built = makeProject({
    ...SIGN,
    'idle.c': 'int idle(void) {\n  return 1; // never\n}\n',
    'windows.c': 'int other;\n',
  });
  before(() =>
    succeeded(
      shell(
        built,
        'mkdir out; mincov-cc main.c sign.c -o out/app; mincov-cc -c idle.c -o out/idle.o; rm -r .mincov',
      ),
    ),
  );
  const copy = () => {
    const root = makeProject();
    cpSync(built, root, { recursive: true });
    return root;
  };

  test('a copy of the project with a renamed build folder reports, and its data folder becomes whole', async () => {
    const root = copy();
    succeeded(
      shell(
        root,
        `mv out moved; mv ${built} ${built}-away; trap "mv ${built}-away ${built}" EXIT; mincov moved/app; rm -r moved`,
      ),
    );
    await assertMarks(root, ['main.c', 'sign.c']);
  });

  test('a binary that is far from its project saves hits that merge at home', async () => {
    const [home, away] = [copy(), makeProject()];
    succeeded(
      shell(
        away,
        `cp ${built}/out/app .; mv ${built} ${built}-away; trap "mv ${built}-away ${built}" EXIT; ./app`,
      ),
    );
    succeeded(shell(home, `mincov merge ${away}/.mincov`));
    await assertMarks(home, ['main.c', 'sign.c']);
  });

  test('an edited source is named and left out', async () => {
    const root = copy();
    writeFileSync(join(root, 'sign.c'), `\n${SIGN['sign.c']}`);
    succeeded(shell(root, 'MINCOV_DATA_DIR=.mincov out/app'));
    await assertMarks(root, ['main.c'], ['source-changed']);
  });

  test('--all adds what was built and never ran, and names what was never built', async () => {
    const root = copy();
    succeeded(shell(root, 'MINCOV_DATA_DIR=.mincov out/app'));
    await assertMarks(root, ['idle.c', 'main.c', 'sign.c'], ['native-not-built'], { all: true });
    assert.match((await readLines(root, { all: true })).warnings[0].message, /: windows\.c\./);
  });
});
