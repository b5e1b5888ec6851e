/** Each instrumenter as a function from a CommonJS text to its instrumented form, loaded on demand. */
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { installPackages } from '../../test/support/packages.js';

const PATH = 'library.js';

function requirePeer(name) {
  const folder = installPackages(['@vitest/istanbul-lib-instrument@2', 'oxc-coverage-instrument@0.13']);
  return createRequire(join(folder, 'package.json'))(name);
}

export async function mincov(options) {
  const { instrument } = await import('../../dist/js/instrument.js');
  return (source) => instrument(source, { path: PATH, sourceType: 'commonjs', ...options }).code;
}

/** The peers put their maps into the code, so mincov's time must include the text of its plan. */
async function mincovWithPlan() {
  const { instrumentForStorage } = await import('../../dist/js/instrument.js');
  return (source) => {
    const { code, plan } = instrumentForStorage(source, { path: PATH, sourceType: 'commonjs' });
    return code + JSON.stringify(plan);
  };
}

function istanbulLike({ createInstrumenter }) {
  return (source) => createInstrumenter({ autoWrap: true, esModules: false }).instrumentSync(source, PATH);
}

export const instrumenters = {
  mincov: mincovWithPlan,
  'istanbul-lib-instrument': async () => istanbulLike(await import('istanbul-lib-instrument')),
  "Vitest's fork": () => istanbulLike(requirePeer('@vitest/istanbul-lib-instrument')),
  'oxc-coverage-instrument': () => {
    const { instrument } = requirePeer('oxc-coverage-instrument');
    return (source) => instrument(source, PATH, { compat: 'istanbul', sourceType: 'commonjs' }).code;
  },
};
