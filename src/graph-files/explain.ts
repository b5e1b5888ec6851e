/** Puts a plan into words: which blocks or edges carry probes, and what each other one follows from. */
import { NEVER } from '../graph/rules.js';
import { type FunctionPlan, nameOf } from './plan-file.js';

/** Past this many probes, a rule is shown by the blocks or edges next to it. */
const MAX_PROBES_SHOWN = 5;
const MAX_OPERANDS_SHOWN = 6;

export interface Note {
  role: 'probe' | 'inferred' | 'dead' | 'none';
  text: string;
}

export type Notes = Record<'blocks' | 'edges', Note[]>;

/** The edges end with the one into the entry. */
export function explain(made: FunctionPlan): Notes {
  const blank = (length: number) => Array.from({ length }, (): Note => ({ role: 'none', text: '' }));
  const notes = { blocks: blank(made.blocks), edges: blank(made.edges.length + 1) };
  const causes = describeFacts(made);
  made.facts.forEach((fact, at) => {
    notes[made.cover][made.targets?.[at] ?? at] =
      fact === NEVER
        ? { role: 'dead', text: 'never runs' }
        : { role: 'inferred', text: `ran if ${causes[fact]}` };
  });
  made.probes.forEach(
    (index, probe) => (notes[made.probe][index] = { role: 'probe', text: `probe P${probe + 1}` }),
  );
  return notes;
}

/** Per fact: such as "P1 or P3". */
function describeFacts(made: FunctionPlan): string[] {
  const { probes, rules, facts, targets, cover } = made;
  const itemOf = new Map(facts.map((fact, at) => [fact, targets?.[at] ?? at]));
  const texts = probes.map((_, probe) => `P${probe + 1}`);
  const probesBehind: (number[] | undefined)[] = probes.map((_, probe) => [probe]);
  const refer = (fact: number) => {
    if (fact < probes.length || !itemOf.has(fact)) return texts[fact];
    const name = nameOf(made, cover, itemOf.get(fact)!);
    return cover === 'blocks' ? `block ${name}` : `(${name})`;
  };
  for (let at = 0; at < rules.length; at += rules[at] + 1) {
    const operands = [...new Set(rules.slice(at + 1, at + 1 + rules[at]))].sort(
      (left, right) => left - right,
    );
    const behind = [...new Set(operands.flatMap((fact) => probesBehind[fact] ?? [NEVER]))];
    const isShort = behind.length <= MAX_PROBES_SHOWN && !behind.includes(NEVER);
    probesBehind.push(isShort ? behind.sort((left, right) => left - right) : undefined);
    const shown = isShort ? behind : operands;
    const hidden = shown.length - MAX_OPERANDS_SHOWN;
    texts.push(
      [...shown.slice(0, MAX_OPERANDS_SHOWN).map(refer), ...(hidden > 0 ? [`${hidden} more`] : [])].join(
        ' or ',
      ),
    );
  }
  return texts;
}
