/** Adds probes to a module of textual LLVM IR from clang or rustc. docs/native-answers.md has the rules. */
import { layOutItems } from '../../compiled/layout.js';
import { planProgram } from '../../compiled/plan.js';
import { planId } from '../../data/hash.js';
import { PLAN_FORMAT, PLAN_VERSION } from '../../data/plan.js';
import type { StoredPlan } from '../../data/stored-plan.js';
import type { Warning } from '../../errors.js';
import { IrError } from '../../llvm/ir.js';
import { readModule } from '../../llvm/read-module.js';
import { analyze } from './analyze.js';
import { type IrOptions, type IrSettings, withDefaults } from './options.js';
import { ProbeCode } from './probe-code.js';
import { ProbeForms } from './probe-forms.js';
import { rewrite } from './rewrite.js';

export type { IrOptions } from './options.js';

export interface InstrumentedIr {
  /** It stores to the probe bytes, which `declareProbes` must still add. */
  ir: string;
  /** It has no files if nothing is measured. */
  plan: StoredPlan;
  warnings: Warning[];
}

export function instrumentIr(ir: string, options: IrOptions): InstrumentedIr {
  const settings = withDefaults(options, ir);
  try {
    return instrument(ir, settings);
  } catch (error) {
    if (!(error instanceof IrError)) throw error;
    const id = planId(ir, 'unchanged');
    const plan: StoredPlan = {
      format: PLAN_FORMAT,
      version: PLAN_VERSION,
      id,
      probes: 0,
      rules: [],
      files: [],
    };
    return { ir, plan, warnings: [unknownIr(settings.path, error)] };
  }
}

function instrument(ir: string, settings: IrSettings): InstrumentedIr {
  const { stage, exits } = settings;
  const warnings: Warning[] = [];
  const unit = analyze(readModule(ir), settings);
  const { module, graph, items } = unit;
  const layout = layOutItems(items, { ...settings, frontEnd: 'native' }, (warning) => warnings.push(warning));
  // The id covers the items and the rules, and hits mean the same wherever those are the same.
  const program = { graph, cost: graph.cost, content: '', key: ['native', stage, exits] };
  const { plan, probes: nodes } = planProgram(program, layout, settings);
  if (nodes.length === 0) return { ir, plan, warnings };

  const forms = new ProbeForms(unit, settings.threads);
  const code = new ProbeCode(module, exits === 'anywhere');
  const probes = Array.from(nodes, (node, probe) => {
    const site = graph.siteOf(node);
    return { site, code: code.write(probe, site, forms.formOf(site)) };
  });
  return { ir: rewrite(module, probes, code.metadata), plan, warnings };
}

function unknownIr(path: string, { message }: IrError): Warning {
  const cause = `${path} is compiled without probes, because mincov does not understand its LLVM IR: ${message}`;
  return {
    code: 'native-unknown-ir',
    message: `${cause}. Use clang 15 to 22 for Linux, or exclude the file.`,
  };
}
