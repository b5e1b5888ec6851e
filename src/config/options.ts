/** Every option that is both a flag and a key of a config file, grouped by the commands that take it. */
import type { Option, Options, Values } from './option.js';
import { PROBE_CHOICES, STAGES } from './probe-choices.js';

export const DATA_OPTIONS = {
  config: {
    type: 'string',
    short: 'c',
    aliases: ['nycrcPath'],
    value: 'file',
    description: 'Read this config file instead of searching for one',
  },
  cwd: { type: 'string', value: 'dir', description: 'The project root (the nearest package.json or config)' },
  tempDir: {
    type: 'string',
    short: 't',
    aliases: ['tempDirectory', 'dataDir'],
    value: 'dir',
    description: 'The folder for plans and hits (.mincov)',
  },
} as const satisfies Options;

export const FILTER_OPTIONS = {
  include: { type: 'list', short: 'n', value: 'glob', description: 'Cover only these files' },
  exclude: {
    type: 'list',
    short: 'x',
    value: 'glob',
    description: 'Leave these out (tests and tool configs)',
  },
  extension: {
    type: 'list',
    short: 'e',
    aliases: ['extensions'],
    value: 'ext',
    description: 'Cover .js and these (all of JavaScript and TypeScript)',
  },
  excludeNodeModules: { type: 'boolean', description: 'Leave out node_modules (on)' },
  excludeAfterRemap: { type: 'boolean', description: 'Match the sources of compiled files too (on)' },
  allowExternal: { type: 'boolean', description: 'Cover files outside the project root' },
} as const satisfies Options;

const UNLOADED_OPTIONS = {
  all: { type: 'boolean', short: 'a', description: 'Also report the files that nothing loaded' },
  src: { type: 'list', value: 'dir', description: 'Where --all looks (the project root)' },
} as const satisfies Options;

export const INSTRUMENT_OPTIONS = {
  exits: { type: 'string', choices: PROBE_CHOICES.exits, description: 'Where a run may stop' },
  measure: { type: 'string', choices: PROBE_CHOICES.measure, description: 'Which items count' },
  placement: { type: 'string', choices: PROBE_CHOICES.placement, description: 'Which items get a probe' },
  ignoreClassMethods: {
    type: 'list',
    aliases: ['ignoreClassMethod'],
    value: 'name',
    description: 'Leave out methods with this name',
  },
  sourceMap: { type: 'boolean', description: 'Follow the source maps of compiled files (on)' },
  wasmSystem: { type: 'boolean', description: 'Also cover the system libraries in WebAssembly' },
} as const satisfies Options;

export const DIFF_OPTIONS = {
  diff: {
    type: 'string',
    value: 'ref',
    description: 'Only what changed since this Git ref, or in this patch',
  },
} as const satisfies Options;

/** For whatever places probes: a run, `instrument` and the bundler plugins. */
export const UNCOVERED_OPTIONS = {
  onlyUncovered: { type: 'string', value: 'data', description: 'Probe only what this data has not seen run' },
} as const satisfies Options;

/** For `instrument` and the bundler plugins. */
export const PAGE_OPTIONS = {
  compact: { type: 'boolean', description: 'Make instrumented JavaScript smaller, but slower' },
  globalCoverage: { type: 'boolean', description: "Also offer Istanbul's __coverage__ object" },
} as const satisfies Options;

const RUN_OPTIONS = {
  native: { type: 'boolean', description: 'Build C, C++ and Rust with probes' },
  stage: { type: 'string', choices: STAGES, description: 'Probe native code before or after the optimiser' },
  ...UNCOVERED_OPTIONS,
  wasm: { type: 'boolean', description: 'Also cover the WebAssembly that the program loads' },
  require: { type: 'list', short: 'i', value: 'module', description: 'Load this first in each process' },
  cache: { type: 'boolean', description: 'Reuse instrumented code between runs (on)' },
  clean: { type: 'boolean', description: 'Remove the hits of earlier runs first (on)' },
  flushInterval: {
    type: 'number',
    min: 0,
    max: 2 ** 31 - 1,
    value: 'ms',
    description: 'How often a running process saves its hits; 0 for only at its end (5000)',
  },
  silent: { type: 'boolean', short: 's', description: 'Save the hits, but write no report' },
} as const satisfies Options;

export const REPORT_OPTIONS = {
  reporter: {
    type: 'list',
    short: 'r',
    aliases: ['reporters'],
    value: 'name',
    description: 'text (the default), html, lcov, json, cobertura, never-ran, …',
  },
  reportDir: {
    type: 'string',
    short: 'o',
    aliases: ['reportsDir'],
    value: 'dir',
    description: 'The folder for reports (coverage)',
  },
  skipFull: { type: 'boolean', description: 'Hide fully covered files in the text report' },
  skipEmpty: { type: 'boolean', description: 'Hide files with no statements' },
  checkCoverage: { type: 'boolean', description: 'Fail if coverage is under a threshold' },
} as const satisfies Options;

function threshold(what: string) {
  const description = `The least percentage of ${what}; -N allows N uncovered`;
  return { type: 'number', max: 100, value: 'percent', description } as const satisfies Option;
}

export const THRESHOLD_OPTIONS = {
  lines: threshold('lines (90)'),
  statements: threshold('statements (0)'),
  functions: threshold('functions (0)'),
  branches: threshold('branches (0)'),
  perFile: { type: 'boolean', description: 'Hold each file to the thresholds' },
  100: { type: 'boolean', description: 'Check that everything is covered' },
} as const satisfies Options;

export const COPY_OPTIONS = {
  ...PAGE_OPTIONS,
  inPlace: { type: 'boolean', description: 'Overwrite the input' },
  completeCopy: { type: 'boolean', description: 'Also copy the files that are not instrumented' },
  delete: { type: 'boolean', description: 'First remove the instrumented scripts in the output' },
  produceSourceMap: { type: 'boolean', description: 'Write a source map beside each script' },
  exitOnError: { type: 'boolean', description: 'Fail at the first file that cannot be instrumented' },
} as const satisfies Options;

/** What it takes to turn stored hits into coverage; `--all` must plan files as the run did. */
export const READING_OPTIONS = {
  ...DIFF_OPTIONS,
  ...FILTER_OPTIONS,
  ...UNLOADED_OPTIONS,
  ...INSTRUMENT_OPTIONS,
  ...DATA_OPTIONS,
};

export const RUN_AND_REPORT_OPTIONS = {
  ...REPORT_OPTIONS,
  ...THRESHOLD_OPTIONS,
  ...READING_OPTIONS,
  ...RUN_OPTIONS,
};

export const CONFIG_OPTIONS = {
  ...RUN_AND_REPORT_OPTIONS,
  ...COPY_OPTIONS,
  watermarks: { type: 'object', description: 'Per metric, where yellow and green begin' },
  reporterOptions: { type: 'object', description: 'Per reporter, its own options' },
} as const satisfies Options;

/** The content of a config file. The keys are the flags' names in camel case. */
export type Config = Values<typeof CONFIG_OPTIONS>;

function ignored(description: string, names: Record<string, Option['type']>): Options {
  return Object.fromEntries(Object.entries(names).map(([name, type]) => [name, { type, description }]));
}

/** The options of nyc and c8 that mean nothing here. Each description completes "… has no meaning here:". */
export const IGNORED_OPTIONS: Options = {
  ...ignored('mincov parses all current JavaScript and TypeScript', {
    parserPlugins: 'list',
    esModules: 'boolean',
    autoWrap: 'boolean',
  }),
  ...ignored('mincov keeps the layout, comments and line numbers of the source', {
    preserveComments: 'boolean',
    produceSourceMap: 'boolean',
  }),
  ...ignored('mincov keeps no counters in a global variable', {
    coverageVariable: 'string',
    coverageGlobalScope: 'string',
    coverageGlobalScopeFunc: 'boolean',
  }),
  ...ignored('mincov always instruments files itself, as Node loads them', {
    instrument: 'boolean',
    instrumenter: 'string',
    eager: 'boolean',
    hookRequire: 'boolean',
    hookRunInContext: 'boolean',
    hookRunInThisContext: 'boolean',
    useSpawnWrap: 'boolean',
  }),
  ...ignored('the cache is kept in the data folder', { cacheDir: 'string', babelCache: 'boolean' }),
  ...ignored('mincov does not record which process ran what', { showProcessTree: 'boolean' }),
  ...ignored('mincov always merges hits one file at a time', { mergeAsync: 'boolean' }),
  ...ignored("mincov does not use V8's coverage", {
    resolve: 'string',
    wrapperLength: 'number',
    omitRelative: 'boolean',
    experimentalMonocart: 'boolean',
  }),
};

/** For a command to pass over: nyc and c8 take every flag with every command. */
export const OTHER_OPTIONS: Options = {
  ...Object.fromEntries(
    Object.entries({ ...RUN_AND_REPORT_OPTIONS, ...COPY_OPTIONS }).map(([name, option]) => [
      name,
      { ...option, description: 'it belongs to another command' },
    ]),
  ),
  ...IGNORED_OPTIONS,
};
