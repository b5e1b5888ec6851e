import { join } from 'node:path';
import { DEFAULT_EXCLUDE, DEFAULT_EXTENSIONS } from './default-files.js';
import { chooseWithDefaults, type Stage } from './probe-choices.js';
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
  /** Whether the command's C, C++ and Rust are built with probes. */
  native: boolean;
  stage: Stage;
  /** `exits` for native code, whose default is `calls`. */
  nativeExits: Exits;
  /** Whether instrumented scripts also offer Istanbul's `__coverage__`. */
  globalCoverage: boolean;
  /** Smaller but slower probes, for JavaScript that is shipped. */
  compact: boolean;

  /** A Git ref or a patch file: only that change is measured and reported. */
  diff?: string;
  /** Earlier data: only what it has not seen run gets probes. */
  onlyUncovered?: string;
  /** The file that says which items those two leave, once it has been made. */
  subset?: string;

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
  /** The least percentages or, if negative, the most items that may be uncovered. */
  thresholds: Record<Metric, number>;
  perFile: boolean;
}

export function defaultSettings(root: string): Settings {
  return {
    root,
    dataDir: join(root, '.mincov'),
    reportDir: join(root, 'coverage'),
    include: [],
    exclude: [...DEFAULT_EXCLUDE],
    extensions: [...DEFAULT_EXTENSIONS],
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
    native: false,
    stage: 'source',
    nativeExits: 'calls',
    globalCoverage: false,
    compact: false,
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
