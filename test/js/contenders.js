/** mincov and Istanbul behind one interface, so that tests can run the same program under each. */
import { createInstrumenter } from 'istanbul-lib-instrument';
import { forEachItem } from '../../dist/data/stored-plan.js';
import { evaluateFacts } from '../../dist/graph/rules.js';
import { instrument, instrumentForStorage } from '../../dist/js/instrument.js';
import { toIstanbulCoverage } from '../../dist/report/istanbul/from-answers.js';
import { itemKey } from '../../dist/subset/select.js';
import { saveSubset } from '../../dist/subset/subset.js';

/** Istanbul leaves methods and assigned functions without a name. */
const itemMaps = ({ statementMap, fnMap, branchMap }) =>
  JSON.parse(
    JSON.stringify({ statementMap, fnMap, branchMap }, (key, value) => (key === 'name' ? '' : value)),
  );

export const itemsOf = ({ files }) =>
  files.flatMap((file) => [
    ...file.statements,
    ...file.functions,
    ...file.branches.flatMap(({ arms }) => arms),
  ]);

/** The subset for `--only-uncovered`, after a run of `withMincov(source)` that gave these answers. */
export function unseenSubset(dataDir, source, answers) {
  const [file] = instrumentForStorage(source, { path: 'program.js', sourceType: 'commonjs' }).plan.files;
  const seen = [];
  forEachItem(file, (item) => answers[item.index] && seen.push(itemKey(item)));
  return saveSubset(dataDir, { kind: 'uncovered', files: { 'program.js': { seen } } });
}

/** `answers(host)` has a 0 or 1 per item, given the global object that the code ran with. */
export function withMincov(source, options = {}) {
  const { code, plan } = instrument(source, { path: 'program.js', sourceType: 'commonjs', ...options });
  const [file] = plan.files;
  const items = itemsOf(plan);
  return {
    code,
    plan,
    maps: () => file && itemMaps(Object.values(toIstanbulCoverage(plan, [], '/'))[0]),
    answers(host) {
      const readings = (host.__mincov__ ?? []).filter(([id]) => id === plan.id).map(([, read]) => read());
      const fired = Array.from({ length: plan.probes }, (_, probe) => readings.some((flags) => flags[probe]));
      const facts = evaluateFacts(plan, fired);
      return items.map(({ fact }) => facts[fact] ?? 0);
    },
  };
}

export function withIstanbul(source, { path = 'program.js', plugins = [], ...options } = {}) {
  const parserPlugins = [
    ...(/\.[cm]?tsx?$/.test(path) ? ['typescript'] : []),
    ...(/\.[cm]?ts$/.test(path) ? [] : ['jsx']),
    ...plugins,
  ];
  const instrumenter = createInstrumenter({
    autoWrap: true,
    esModules: false,
    coverageGlobalScope: 'globalThis',
    coverageGlobalScopeFunc: false,
    parserPlugins,
    ...options,
  });
  const code = instrumenter.instrumentSync(source, path);
  const initial = instrumenter.lastFileCoverage();
  return {
    code,
    maps: () => initial && itemMaps(initial),
    answers(host) {
      const { s, f, b } = host.__coverage__?.[path] ?? initial;
      return [s, f, b].flatMap((counts) => Object.values(counts).flat()).map((count) => (count ? 1 : 0));
    },
  };
}

/** Runs a CommonJS text with its own `globalThis`, and returns its exports. */
export function loadCommonJs(code, host) {
  const module = { exports: {} };
  new Function('module', 'exports', 'globalThis', code).call(module.exports, module, module.exports, host);
  return module.exports;
}

/** A stand-in for the global object, with a registry of its own even when mincov measures these tests. */
export function makeHost() {
  return Object.create(globalThis, { __mincov__: { value: [] } });
}
