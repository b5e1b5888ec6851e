/** For the `node` shim: prints what the `--env-file`s among its arguments add to `NODE_OPTIONS`. */
import { readOptionsFromEnvFiles } from './env-files.js';

const options = readOptionsFromEnvFiles(process.argv.slice(2));
if (options !== undefined) process.stdout.write(` ${options}`);
