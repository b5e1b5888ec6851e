/** The part of Jest's own coverage reporter that mincov works with. It is the same in Jest 29 and 30. */
import type { Config } from '@jest/types';
import type { CoverageMap } from 'istanbul-lib-coverage';
import type { Context } from 'istanbul-lib-report';
import type { MarkedCoverage } from './sandbox.js';

export interface TestContext {
  config: Config.ProjectConfig;
  hasteFS: { getAllFiles(): string[] };
}

export interface CoverageReporter {
  _context: { changedFiles?: Set<string> };
  _coverageMap: CoverageMap;
  _globalConfig: Config.GlobalConfig;
  log(message: string): void;
  _setError(error: Error): void;
  onRunStart(): void;
  onTestStart(test: { context: TestContext }): void;
  onTestResult(test: unknown, result: { coverage?: Record<string, MarkedCoverage> }): void;
  _addUntestedFiles(contexts: Set<TestContext>): Promise<void>;
  _getCoverageResult(): Promise<{ map: CoverageMap; reportContext: Context }>;
  _checkThreshold(map: CoverageMap): void;
}

export interface Reporters {
  CoverageReporter: { prototype: CoverageReporter };
}
