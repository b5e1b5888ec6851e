/** The transformer that the `mincov` command puts around each of a project's own. */
import type { AsyncTransformer, TransformerFactory } from '@jest/transform';
import { createLoadFilter } from '../../../config/file-filter.js';
import { commandSettings } from '../../command-data.js';
import { probeOptions } from '../../runner-options.js';
import { Tooling } from '../../tooling.js';
import { andThen, type Eventually } from '../eventually.js';
import type { CommandProjectConfig, TransformerOptions } from '../options.js';
import { noteCode } from '../sandbox.js';
import { type Policy, type Treatment, wrapTransformer } from '../transformer.js';

const settings = commandSettings();
const tooling = Tooling.of(settings);
const isIncluded = createLoadFilter(settings);

const treatment: Treatment = {
  root: settings.root,
  probes: probeOptions(settings),
  followsMap: settings.sourceMap,
  announce: noteCode,
  announceFailure: noteCode,
  announceWarning: noteCode,
};

const policy: Policy = {
  name: 'command',
  treat: (file) => (isIncluded(file) ? treatment : undefined),
  isUncompiled: (file, { config }) =>
    (config as CommandProjectConfig).mincov!.uncompiled.some((pattern) => new RegExp(pattern).test(file)),
};

/** Babel loads its config and plugins for the cache key, and runs macros when it compiles. */
const PHASES = {
  getCacheKey: 'starting',
  getCacheKeyAsync: 'starting',
  process: 'compiling',
  processAsync: 'compiling',
} as const;

function createTransformer({ transformer }: TransformerOptions): Eventually<AsyncTransformer> {
  const starting = tooling.during('starting', () => wrapTransformer(transformer, policy));
  return andThen(starting, withPhases);
}

function withPhases(wrapper: AsyncTransformer): AsyncTransformer {
  for (const [name, phase] of Object.entries(PHASES)) {
    const method: ((...args: unknown[]) => unknown) | undefined = Reflect.get(wrapper, name);
    if (method)
      Reflect.set(wrapper, name, (...args: unknown[]) => tooling.during(phase, () => method(...args)));
  }
  return wrapper;
}

export default { createTransformer } as TransformerFactory<AsyncTransformer>;
