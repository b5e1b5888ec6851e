import { join } from 'node:path';
import { chooseWithDefaults } from './probe-choices.js';
import type { Exits, Measure, Placement } from '../data/plan.js';
import type { CompiledGlobs } from './globs.js';

export const METRICS = ['statements', 'branches', 'functions', 'lines'] as const;
export type Metric = (typeof METRICS)[number];

export const MEASURED: Record<Measure, readonly Metric[]> = {
  all: METRICS,
  statements: ['statements', 'lines'],
  functions: ['functions'],
};

/** Flags, config files and defaults, combined. Plain JSON with absolute folders, so it can reach a child. */
export interface Settings {
  /** Stored paths and glob patterns are relative to this folder. */
  root: string;
  dataDir: string;
  reportDir: string;

  include: string[];
  exclude: string[];
  /** Those patterns, compiled beforehand for covered processes. */
  globs?: CompiledGlobs;
  /** Each with its dot. None means any. */
  extensions: string[];
  excludeNodeModules: boolean;
  /** Whether `include` and `exclude` also apply to the sources that a source map names. */
  excludeAfterRemap: boolean;
  /** Whether files outside `root` count. */
  allowExternal: boolean;
  /** Whether files that nothing loaded are reported too, and the folders to find them in. */
  all: boolean;
  src: string[];

  exits: Exits;
  measure: Measure;
  placement: Placement;
  ignoreClassMethods: string[];
  /** Whether the source maps of compiled files are followed. */
  sourceMap: boolean;
  /** Whether WebAssembly modules are instrumented as they load. */
  wasm: boolean;
  /** Whether the system libraries in a module get probes too. */
  wasmSystem: boolean;

  /** Modules for every covered process to load first. */
  require: string[];
  cache: boolean;
  clean: boolean;
  /** Milliseconds between the saves of a long-running process; 0 saves only at its end. */
  flushInterval: number;

  silent: boolean;
  reporters: string[];
  /** By reporter name. */
  reporterOptions: Record<string, Record<string, unknown>>;
  skipFull: boolean;
  skipEmpty: boolean;
  watermarks: Partial<Record<Metric, [low: number, high: number]>>;

  checkCoverage: boolean;
  /** The least percentages. */
  thresholds: Record<Metric, number>;
  perFile: boolean;
}

const EXTENSIONS = ['js', 'cjs', 'mjs', 'ts', 'cts', 'mts', 'tsx', 'jsx'];

/** The list of nyc and c8, with today's extensions and mincov's own files. */
const EXCLUDE = [
  'coverage/**',
  'packages/*/test{,s}/**',
  '**/*.d.{ts,cts,mts}',
  'test{,s}/**',
  `test{,-*}.{${EXTENSIONS}}`,
  `**/*{.,-}test.{${EXTENSIONS}}`,
  '**/__tests__/**',
  '**/{ava,babel,nyc,mincov}.config.{js,cjs,mjs}',
  '**/jest.config.{js,cjs,mjs,ts}',
  '**/{karma,rollup,webpack}.config.js',
  '**/{cypress,playwright,vite,vitest}.config.{js,cjs,mjs,ts,cts,mts}',
  '**/.{eslint,mocha}rc.{js,cjs}',
];

export function defaultSettings(root: string): Settings {
  return {
    root,
    dataDir: join(root, '.mincov'),
    reportDir: join(root, 'coverage'),
    include: [],
    exclude: [...EXCLUDE],
    extensions: EXTENSIONS.map((extension) => `.${extension}`),
    excludeNodeModules: true,
    excludeAfterRemap: true,
    allowExternal: false,
    all: false,
    src: [root],
    ...chooseWithDefaults({}),
    ignoreClassMethods: [],
    sourceMap: true,
    wasm: false,
    wasmSystem: false,
    require: [],
    cache: true,
    clean: true,
    flushInterval: 5000,
    silent: false,
    reporters: ['text'],
    reporterOptions: {},
    skipFull: false,
    skipEmpty: false,
    watermarks: {},
    checkCoverage: false,
    thresholds: { statements: 0, branches: 0, functions: 0, lines: 90 },
    perFile: false,
  };
}
