/** Test suites that ship inside npm packages, and the tools to compare with. */
import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { installPackages } from '../support/packages.js';
import { makeProject } from '../support/project.js';

const PACKAGES = {
  qs: `qs@6.17.2 tape@5 es-value-fixtures@1 for-each@0.3 has-bigints@1 has-override-mistake@1 has-proto@1
    has-property-descriptors@1 has-symbols@1 iconv-lite@0.5 mock-property@1 object-inspect@1 safer-buffer@2`,
  fastify: `fastify@5.12.10 ajv@8 ajv-errors@3 ajv-formats@3 ajv-i18n@4 ajv-merge-patch@5 fast-json-body@1
    fastify-plugin@6 fluent-json-schema@6 h2url@0.2 http-errors@2 joi@18 JSONStream@1 node-forge@1
    proxyquire@2 split2@4 typebox@1 undici@7 vary@1 yup@1`,
};

/** A fresh copy of the package, as a project with its dependencies installed. */
export function checkOutSuite(name) {
  const modules = join(installPackages(PACKAGES[name].split(/\s+/)), 'node_modules');
  const root = makeProject();
  const filter = (path) => path !== join(modules, name, 'node_modules');
  cpSync(join(modules, name), root, { recursive: true, filter });
  symlinkSync(modules, join(root, 'node_modules'), 'junction');
  return root;
}

export const QS_COMMAND = ['node_modules/tape/bin/tape', 'test/**/*.js'];

/** The script that starts `nyc` or `c8`. */
export function peer(name) {
  return join(installPackages(['nyc@18', 'c8@12']), 'node_modules', name, 'bin', `${name}.js`);
}
