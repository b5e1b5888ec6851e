/** `mincov/jest`: a transformer for Jest's `transform` option. */
import type { AsyncTransformer, TransformerFactory } from '@jest/transform';
import { checkRunnerOptions, probeOptions } from '../runner-options.js';
import { changeFor } from './change.js';
import type { Reporters } from './coverage-reporter.js';
import type { Eventually } from './eventually.js';
import { copyAsJson, mergeByHash } from './hand-over.js';
import { amendPackage } from './loaded-packages.js';
import type { TransformerOptions } from './options.js';
import { amendReport } from './report.js';
import { coverageCode, failureCode } from './sandbox.js';
import { wrapTransformer } from './transformer.js';

export type { TransformerOptions } from './options.js';

function createTransformer(own: TransformerOptions = {}): Eventually<AsyncTransformer> {
  try {
    return start(own);
  } catch (error) {
    return Promise.reject(error);
  }
}

function start(own: TransformerOptions): Eventually<AsyncTransformer> {
  checkRunnerOptions(own, 'mincov/jest', ['transformer', 'ignoreClassMethods']);
  amendPackage('jest-runtime', copyAsJson);
  // Only the main process has the reporters.
  amendPackage('@jest/reporters', (reporters: Reporters) => {
    mergeByHash(reporters);
    amendReport(reporters);
  });
  return wrapTransformer(own.transformer, {
    name: 'transformer',
    treat: (file, { config }) => ({
      root: config.rootDir,
      probes: probeOptions({ ...own, subset: own.diff ? changeFor(own.diff, config).subset : undefined }),
      followsMap: true,
      announce: (plan) => coverageCode(plan, file),
      announceFailure: (warning) => failureCode(warning, file),
    }),
  });
}

export default { createTransformer } as TransformerFactory<AsyncTransformer>;
