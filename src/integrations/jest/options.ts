import type { Config } from '@jest/types';
import type { RunnerOptions } from '../runner-options.js';

export interface TransformerOptions extends RunnerOptions {
  /**
   * What compiles the files, written as in Jest's `transform`. The default is `babel-jest`, and `false`
   * leaves them as they are.
   */
  transformer?: string | [name: string, options?: unknown] | false;
  /** Methods with these names are left out. */
  ignoreClassMethods?: string[];
}

/** Under the `mincov` command, a project's configuration carries what mincov replaced in it. */
export interface CommandProjectConfig extends Config.ProjectConfig {
  mincov?: {
    testRunner: string;
    /** The project's `transformIgnorePatterns`. */
    uncompiled: string[];
  };
}
