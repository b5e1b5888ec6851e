/** Bundles the compiler wrappers, which start once for each file of a build, and copies their C. */
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { IN_PLACE } from './bundle-options.js';
import { PROGRAMS } from '../dist/native/programs.js';

const BIN = 'dist/native/bin';

buildSync({
  entryPoints: ['dist/native/wrapper/main.js'],
  outfile: `${BIN}/wrappers.cjs`,
  ...IN_PLACE,
});

const shellCommands = (wrapper) => [
  // No preload may slow the wrapper down, not even through the `node` that mincov puts on PATH.
  'unset NODE_OPTIONS NODE_EXTRA_CA_CERTS',
  // Under `mincov --native` the compilers ask the command's server first.
  ...(wrapper.startsWith('c')
    ? [`[ -x "$MINCOV_CLIENT" ] && exec "$MINCOV_CLIENT" "$0" ${wrapper} "$@"`]
    : []),
  'exec "$(PATH=${PATH##*/mincov-shims-}; command -v node || echo node)" "$0" "$@"',
];

/** Both a shell script and JavaScript. */
const program = (wrapper) => `#!/bin/sh
':' //; ${shellCommands(wrapper).join('; ')}
require('./wrappers.cjs').main('${wrapper}');
`;

mkdirSync(BIN, { recursive: true });
writeFileSync(`${BIN}/package.json`, '{ "type": "commonjs" }\n');
for (const [wrapper, name] of [...Object.entries(PROGRAMS), ['cc', 'cc.js'], ['c++', 'cxx.js']]) {
  writeFileSync(`${BIN}/${name}`, program(wrapper), { mode: 0o755 });
}
for (const folder of ['native/runtime', 'native/server']) {
  cpSync(`src/${folder}`, `dist/${folder}`, { recursive: true, filter: (path) => !path.endsWith('.ts') });
}
