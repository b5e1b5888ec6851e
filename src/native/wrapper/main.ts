/** Where every wrapper starts. The build bundles it, and writes the programs in `dist/native/bin` that call it. */
import { formatWarning, MincovError } from '../../errors.js';
import { wrapRustLinker } from '../rust/linker.js';
import { wrapRustc, wrapRustdoc } from '../rust/rustc.js';
import { work } from '../server/worker.js';
import { wrapCompiler } from './cc.js';
import { cleanUpAtEnd } from './processes.js';

const WRAPPERS = {
  cc: (args: string[]) => wrapCompiler('cc', args),
  'c++': (args: string[]) => wrapCompiler('c++', args),
  rustc: wrapRustc,
  rustdoc: wrapRustdoc,
  'rust-linker': wrapRustLinker,
  worker: work,
};

export async function main(wrapper: keyof typeof WRAPPERS): Promise<void> {
  cleanUpAtEnd();
  try {
    process.exitCode = await WRAPPERS[wrapper](process.argv.slice(2));
  } catch (error) {
    if (!(error instanceof MincovError)) throw error;
    process.stderr.write(formatWarning(error));
    process.exit(1);
  }
}
