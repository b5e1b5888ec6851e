/** `mincov/graph`: minimum coverage instrumentation for any control-flow graph. See docs/graph.md. */
export { GraphError, type GraphErrorCode } from './errors.js';
export type { Counterexample, CoverageOptions, Graph, GraphPlan, Kind, PlanOptions, Run } from './graph.js';
export { infer } from './infer.js';
export { plan } from './plan.js';
export { type Verdict, verify } from './verify.js';
