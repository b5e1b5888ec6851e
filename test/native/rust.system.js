/** `mincov --native cargo test`, with Debian's Rust and with the one on PATH. */
import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { checkout, makeProject, succeeded } from '../support/project.js';
import { assertMarks, shell } from './support/native.js';

const manifest = (name, rest = '') =>
  `[package]\nname = "${name}"\nversion = "0.1.0"\nedition = "2021"\n${rest}`;

const WORKSPACE = {
  'Cargo.toml': manifest(
    'app',
    `[dependencies]
other = { path = "other" }
macros = { path = "macros" }
[workspace]
exclude = ["other"]
[profile.release]
lto = true
`,
  ),
  '.cargo/config.toml': '[build]\nrustflags = ["--cfg", "from_config"]\n',
  'build.rs': 'fn main() { println!("cargo:rustc-env=BUILT=yes"); }\n',
  'other/Cargo.toml': manifest('other'),
  'other/src/lib.rs': 'pub fn one() -> u8 { 1 }\n',
  'macros/Cargo.toml': manifest('macros', '[lib]\nproc-macro = true\n'),
  'macros/src/lib.rs':
    '#[proc_macro]\npub fn same(t: proc_macro::TokenStream) -> proc_macro::TokenStream { t }\n',
  'benches/speed.rs': '#[test]\nfn stays_out() {}\n',
  'src/unused.rs': 'pub fn unused() {\n    println!("unused"); // never\n}\n',
  'src/lib.rs': `pub mod unused;
/// \`\`\`
/// assert_eq!(app::larger(1, 2), 2);
/// \`\`\`
pub fn larger<T: Ord>(a: T, b: T) -> T {
    if a > b { // ran
        panic!("out of order"); // never
    }
    b
}
#[test]
fn is_built_as_the_user_asked() {
    assert!(cfg!(from_config) && !cfg!(debug_assertions));
    assert_eq!((env!("BUILT"), macros::same!(other::one())), ("yes", 1)); // ran
}
`,
};

test("the Rust example, with Debian's rustc, which builds again when an option changes", () => {
  const root = makeProject();
  cpSync(join(checkout, 'examples/rust'), root, {
    recursive: true,
    filter: (path) => !/(target|\.lock)$/.test(path),
  });
  const env = { MINCOV_CLANG: '', RUSTC: '/usr/bin/rustc', RUSTDOC: '/usr/bin/rustdoc' };
  const run = (args) => succeeded(shell(root, `mincov --native ${args} --offline`, env));
  assert.match(run('/usr/bin/cargo test').stdout, /lib\.rs .*\| 9,18 /);
  assert.doesNotMatch(run('/usr/bin/cargo test --test price').stderr, /Compiling/);
  assert.match(run('--exits anywhere /usr/bin/cargo test --test price').stderr, /Compiling/);
});

test('a clang that is older than rustc gets a remedy', () => {
  const root = makeProject({ 'Cargo.toml': manifest('app'), 'src/lib.rs': '' });
  const bin = makeProject({
    rustc: '#!/bin/sh\nprintf "host: x86_64-unknown-linux-gnu\\nLLVM version: 99.1.0\\n"\n',
  });
  const rustc = `mincov-rustc ${bin}/rustc --crate-name app --emit=link src/lib.rs`;
  const { status, stderr } = shell(root, `chmod +x ${bin}/rustc; mincov --native ${rustc}`);
  assert.equal(status, 1);
  assert.match(stderr, /rustc uses LLVM 99.*Install clang-99 or later.*\[old-clang]/);
});

test('a release build with a build script, a macro, a dependency, flags and a doc test', async () => {
  const root = makeProject(WORKSPACE);
  succeeded(
    shell(root, 'mincov --native sh -c "cargo test --release && cargo test --release --bench speed"', {
      MINCOV_CLANG: '',
    }),
  );
  await assertMarks(root, ['src/lib.rs', 'src/unused.rs']);
});
