/** The `mincov` entry point: instrument a source text, read data, report. */
export { loadSettings } from './config/load-settings.js';
export type { LoadContext } from './config/load-settings.js';
export type { Config } from './config/options.js';
export type { Settings } from './config/settings.js';
export type { Exits, Measure, Placement, Plan, SourceMap } from './data/plan.js';
export { saveHits, savePlan } from './data/store.js';
export { MincovError } from './errors.js';
export type { Warn, Warning } from './errors.js';
export { instrument } from './js/instrument.js';
export type { Instrumented } from './js/instrument.js';
export type { InstrumentOptions, Language, SourceType } from './js/options.js';
export type { Coverage } from './report/gather/result.js';
export { readCoverage } from './report/gather/read-data-folder.js';
export { toSourceCoverage } from './report/istanbul/by-source.js';
export { checkThresholds } from './report/thresholds.js';
export { writeReports } from './report/output/write-reports.js';
export { takeSnapshot } from './runtime/registry.js';
export type { Snapshot } from './runtime/registry.js';
