/** `globalCoverage` with the tools that read `__coverage__`. */
import assert from 'node:assert/strict';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { buildSync } from 'esbuild';
import { installPackages } from '../support/packages.js';
import { makeProject, runMincov, runNode, succeeded } from '../support/project.js';
import { executablePath, launchChromium, openPage, serve } from './browser.js';

const PACKAGES = [
  '--legacy-peer-deps',
  'karma@6',
  'karma-coverage@2',
  'karma-chrome-launcher@3',
  'karma-jasmine@5',
  '@cypress/code-coverage@4',
];

function instrumentedProject(files) {
  const root = makeProject({
    'package.json': '{}',
    'src/sign.js':
      'function sign(n) {\n  if (n < 0)\n    return -1;\n  if (n > 0)\n    return 1;\n  return 0;\n}\n',
    'src/index.html': '<script src="sign.js"></script>',
    ...files,
  });
  symlinkSync(join(installPackages(PACKAGES), 'node_modules'), join(root, 'node_modules'));
  succeeded(runMincov(root, ['instrument', '--global-coverage', '--complete-copy', 'src', 'dist']));
  return root;
}

function assertOnlyZeroIsMissed(root) {
  const lcov = readFileSync(join(root, 'coverage/lcov.info'), 'utf8');
  assert.deepEqual(lcov.match(/^(SF:.*|DA:\d+,0|LF:.*)$/gm), ['SF:src/sign.js', 'DA:6,0', 'LF:5']);
}

test('Karma reports it with karma-coverage', () => {
  const config = {
    frameworks: ['jasmine'],
    files: ['dist/sign.js', 'sign.spec.js'],
    reporters: ['coverage'],
    coverageReporter: { type: 'lcovonly', subdir: '.' },
    browsers: ['Headless'],
    customLaunchers: { Headless: { base: 'ChromeHeadless', flags: ['--no-sandbox'] } },
    listenAddress: '127.0.0.1',
    hostname: '127.0.0.1',
    singleRun: true,
  };
  const root = instrumentedProject({
    'karma.conf.js': `module.exports = (karma) => karma.set(${JSON.stringify(config)});`,
    'sign.spec.js': `it('has signs', () => expect([sign(-2), sign(2)]).toEqual([-1, 1]));`,
  });
  succeeded(
    runNode(root, ['node_modules/karma/bin/karma', 'start'], { env: { CHROME_BIN: executablePath } }),
  );
  assertOnlyZeroIsMissed(root);
});

/** Cypress's own binary is not on npm. These stand in for what the plugin's browser side uses of it. */
const STAND_INS = `
  import _ from 'lodash';
  const hooks = { before: [], beforeEach: [], afterEach: [], after: [] };
  const listeners = {};
  const app = () => document.querySelector('iframe').contentWindow;
  const chain = (value) => ({ then: (use) => use(value) });
  window.tasks = [];
  for (const name in hooks) window[name] = (hook) => hooks[name].push(hook);
  const exposed = { codeCoverageTasksRegistered: true };
  window.Cypress = { _, spec: { absolute: '/a', relative: 'a' }, config() {}, expose: (key) => (key ? exposed[key] : exposed) };
  window.cy = {
    log() {},
    on: (name, listener) => (listeners[name] = listener),
    window: () => chain(app()),
    then: (act) => act(),
    task: (...task) => tasks.push(task.slice(0, 2)),
  };
  window.runHooks = (name) => hooks[name].forEach((hook) => hook());
  window.visit = (url) => new Promise((resolve) => {
    Object.assign(document.querySelector('iframe'), { src: url, onload: () => resolve(listeners['window:load'](app())) });
  });`;

test('@cypress/code-coverage reports it, also for a page that was left', async (t) => {
  const root = instrumentedProject({
    'stand-ins.js': STAND_INS,
    'support.js': `import './stand-ins.js'; import '@cypress/code-coverage/support';`,
    'dist/runner.html': '<iframe></iframe><script src="support.js"></script>',
    'tasks.js': `let tasks;
      require('@cypress/code-coverage/task')((_, given) => (tasks = given), { expose: {} });
      for (const [name, value] of JSON.parse(require('fs').readFileSync(0))) tasks[name](value);
      tasks.coverageReport();`,
  });
  buildSync({ absWorkingDir: root, entryPoints: ['support.js'], bundle: true, outdir: 'dist' });
  const browser = await launchChromium();
  const { page } = await openPage(t, browser);
  t.after(() => browser.close());
  await page.goto(`${await serve(t, join(root, 'dist'))}/runner.html`);
  await page.evaluate(`runHooks('beforeEach')`);
  for (const n of [-1, 1]) await page.evaluate(`visit('/?${n}').then(() => frames[0].sign(${n}))`);
  const input = JSON.stringify(await page.evaluate(`runHooks('afterEach'), tasks`));
  succeeded(runNode(root, ['tasks.js'], { input }));
  assertOnlyZeroIsMissed(root);
});
