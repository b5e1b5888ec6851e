/** The environment in which a program, and every Node process that it goes on to start, is covered. */
import type { Warn } from '../../../errors.js';
import { findRuntimeEscape } from '../../served/escapes.js';
import { continueCoverage, type Environment, flatten, lacksOwnOptions, spellingOf } from '../environment.js';
import { withRealBuiltins } from '../real-builtins.js';
import { readOptionsFromEnvFiles } from './env-files.js';
import { findProgram, isNode, type Launch, readScripts } from './launch.js';
import { asksForPath, clearsEnvironment, findEscape, replacesOptions } from './shell-text.js';
import { withoutShims, writeShims } from './shims.js';

/** Never throws, and returns the same object if it needs no change. */
export function coverLaunch(launch: Launch, settingsJson: string, warn: Warn): Environment {
  const env = continueCoverage(launch.env, settingsJson);
  // A run inside this one has seen to its own command.
  if (env.MINCOV_SETTINGS !== settingsJson) return env;
  try {
    const changes = Object.entries(withRealBuiltins(() => findChanges({ ...launch, env }, warn)));
    if (changes.every(([name, value]) => env[name] === value)) return env;
    return { ...flatten(env), ...Object.fromEntries(changes) };
  } catch {
    // The arguments are bad, which Node will say, or nothing can be written, which the child will.
    return env;
  }
}

function findChanges(launch: Launch, warn: Warn): Environment {
  const { args, cwd, env } = launch;
  const PATH = env.PATH && withoutShims(env.PATH);
  // `node --run` starts a shell where no hook sees it.
  if (!isNode(launch.program) || /^--run\b/.test(args[0])) return { PATH: pathFor(launch, PATH, warn) };
  const options = lacksOwnOptions(env) ? readOptionsFromEnvFiles(args, cwd) : undefined;
  const name = spellingOf('NODE_OPTIONS', env);
  return options === undefined ? { PATH } : { PATH, [name]: `${env[name]} ${options}` };
}

/** A shell or `make` may replace `NODE_OPTIONS` out of our sight, so it gets a `node` that repairs them. */
function pathFor(launch: Launch, path: string | undefined, warn: Warn): string | undefined {
  const text = readScripts(launch, path);
  if (text === undefined) return path;
  const escape = findEscape(text) ?? findRuntimeEscape(text);
  if (escape) warn(escape);
  if (!path || process.platform === 'win32') return path;
  const clears = clearsEnvironment(text);
  if (asksForPath(text) && !clears && !replacesOptions(text)) return path;
  const node = findProgram('node', path, launch.cwd);
  const shims = node && writeShims({ node, clears, settingsJson: launch.env.MINCOV_SETTINGS! });
  return shims ? `${shims}:${path}` : path;
}
