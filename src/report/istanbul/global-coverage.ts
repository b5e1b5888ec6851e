/** Code that offers a script's coverage where it runs, as Istanbul's `__coverage__`, for tools that read that. */
import type { Settings } from '../../config/settings.js';
import { hashSource } from '../../data/hash.js';
import { UNMEASURED } from '../../data/plan.js';
import { remap } from '../../data/source-maps/remap.js';
import { readItems, type StoredFile, type StoredPlan } from '../../data/stored-plan.js';
import { evaluateFacts } from '../../graph/rules.js';
import { measuredOnly, type Outcome } from '../views/answers.js';
import { createViewRejecter } from '../views/view-filter.js';
import { type View, viewsOf } from '../views/views.js';
import { toFileCoverage } from './from-answers.js';

/**
 * Each file is a getter that infers its answers anew, since Cypress keeps the object from the page's load and
 * reads it after the page is gone. A second form of the same text gets a key of its own, and tools merge the two
 * by their path; an edited text replaces the old one. This is ES5, so that it needs no compiler.
 */
const OFFER = `function (g, id, probes, rules, files) {
  var Object = g.Object, registry = g.__mincov__, all = g.__coverage__ || (g.__coverage__ = {});
  function infer() {
    var facts = [], at, end, ran;
    for (at = 0; at < probes; at++) facts[at] = 0;
    registry.forEach(function (entry) {
      if (entry[0] !== id) return;
      for (var fired = entry[1](), probe = 0; probe < probes; probe++) if (fired[probe]) facts[probe] = 1;
    });
    for (at = 0; at < rules.length; facts.push(ran))
      for (ran = 0, end = rules[at++] + at; at < end; at++) ran |= facts[rules[at]];
    return facts;
  }
  files.forEach(function (file) {
    var key = file.path, other = all[key], hash = file.hash + id;
    if (other && other.hash !== hash) {
      if (('' + other.hash).indexOf(file.hash) === 0) key += '?' + id;
      else for (other in all) if (other.indexOf(key + '?') === 0) delete all[other];
    }
    function get() {
      var facts = infer(), data = Object.assign({}, file, { hash: hash });
      function answer(fact) { return fact.map ? fact.map(answer) : facts[fact] | 0; }
      ['s', 'f', 'b'].forEach(function (kind) { data[kind] = Object.assign({}, answer(file[kind])); });
      return data;
    }
    Object.defineProperty(all, key, { get: get, set: function () {}, enumerable: true, configurable: true });
  });
}`.replace(/\n\s*/g, ' ');

/** For the instrumenter's `onRegister`. Plans' paths start from `root`. Undefined unless the settings ask for it. */
export function offerGlobalCoverage(
  root: string,
  settings: Settings,
): ((plan: StoredPlan) => string) | undefined {
  if (!settings.globalCoverage) return undefined;
  const reject = createViewRejecter(settings);
  return (plan) => {
    const views = viewsOf({ plan, fired: [] }, root).filter((view) => !reject(view));
    const [file] = plan.files;
    const firstFact = file.sourceMap ? evaluateFacts(plan, []).length : 0;
    const rules = file.sourceMap ? [...plan.rules, ...rulesOfSources(file)] : plan.rules;
    const files = views.map((view) => describe(view, firstFact));
    return `(${OFFER})(g,${JSON.stringify([plan.id, plan.probes, rules, files]).slice(1, -1)})`;
  };
}

/** A rule for each fact of the sources: the OR of the generated items that answer for it. */
function rulesOfSources(file: StoredFile): number[] {
  const { links } = remap(file);
  const operands: number[][] = [];
  for (let at = 0; at < links.length; at += 2) (operands[links[at]] ??= []).push(links[at + 1]);
  return operands.flatMap((facts) => [facts.length, ...facts]);
}

/** Istanbul's data, with each item's fact in place of its count. */
function describe({ path, items, sourceHash, sourceContent }: View, firstFact: number): object {
  const answers = measuredOnly(
    readItems(items, (fact, loc) => ({ loc, fact, ran: fact === UNMEASURED ? undefined : false })),
  );
  const factOf = (item: Outcome): number => (item as Outcome & { fact: number }).fact + firstFact;
  return {
    ...toFileCoverage(answers, path),
    s: answers.statements.map(factOf),
    f: answers.functions.map(factOf),
    b: answers.branches.map(({ arms }) => arms.map(factOf)),
    hash: sourceHash ?? hashSource(sourceContent ?? ''),
  };
}
