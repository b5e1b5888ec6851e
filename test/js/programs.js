/** Runs a small program in a context of its own, compiled first if the engine lacks its syntax. */
import assert from 'node:assert/strict';
import vm from 'node:vm';
import { transformSync } from 'esbuild';
import { withMincov } from './contenders.js';

/** What programs may use without declaring it. */
const PRELUDE = `
  Symbol.dispose ??= Symbol.for('Symbol.dispose');
  Symbol.asyncDispose ??= Symbol.for('Symbol.asyncDispose');
  var boom = () => { throw new Error('boom'); };
  var require = boom, React = { createElement: (type) => type() };
  var pending = new Promise(() => {});
  var hostile = { toString: boom, valueOf: boom };
`;

export function execute(code, { compile, timeout } = {}) {
  const log = [];
  const context = vm.createContext(
    { log: (value) => void log.push(String(value)) },
    { microtaskMode: 'afterEvaluate' },
  );
  vm.runInContext(PRELUDE, context);
  const script = new vm.Script(
    compile ? transformSync(code, { loader: 'tsx', target: 'es2022', ...compile }).code : code,
  );
  try {
    log.push(`value ${script.runInContext(context, { timeout })}`);
  } catch (error) {
    log.push(`threw ${error.name}`);
  }
  return { log, context };
}

export function cover(source, { compile, timeout, ...options } = {}) {
  const contender = withMincov(source, { path: compile ? 'program.tsx' : 'program.js', ...options });
  const { log, context } = execute(contender.code, { compile, timeout });
  return { log, answers: contender.answers(context), plan: contender.plan };
}

/**
 * Checks that the program logs what it does when plain, that inference agrees with probing every item,
 * and that the lines with no statement run are those marked `// never`.
 */
export function validate(source, options = {}) {
  const logged = ({ log }) => log.filter((entry) => !entry.startsWith('value'));
  const minimum = cover(source, options);
  const every = cover(source, { ...options, placement: 'every' });
  assert.deepEqual(logged(minimum), logged(execute(source, options)));
  assert.deepEqual(logged(every), logged(minimum));
  assert.deepEqual(minimum.answers, every.answers);
  const ran = new Map();
  minimum.plan.files[0].statements.forEach(({ loc: [line] }, item) =>
    ran.set(line, ran.get(line) || minimum.answers[item]),
  );
  const marked = source.split('\n').flatMap((text, index) => (text.endsWith('// never') ? [index + 1] : []));
  assert.deepEqual(
    [...ran]
      .filter(([, answer]) => !answer)
      .map(([line]) => line)
      .sort((a, b) => a - b),
    marked,
  );
}
