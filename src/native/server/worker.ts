/** Does one wrapper's work at a time, in its folder and environment. It takes only the plain cases. */
import type { Socket } from 'node:net';
import { isSupportedTarget } from '../runtime/build-runtime.js';
import { compileWithProbes } from '../wrapper/compile.js';
import { colorOptions, driverFor, isVerbose, makesNoProbes, writesDatabase } from '../wrapper/driver.js';
import { compilesSource, outputOf } from '../wrapper/jobs.js';
import { cachedDryRun } from './job-cache.js';
import {
  DECLINED,
  done,
  execute,
  isWholeRequest,
  ownIdentity,
  parseRequest,
  type Request,
} from './protocol.js';

/** Files that mean something else in another process. */
const OWN_FILE = /^-$|\/dev\/(fd|std)|\/proc\//;

/** Ends when the command does. */
export function work(): Promise<number> {
  process.on('message', (_, connection) => serve(connection as Socket));
  return new Promise(() => process.on('disconnect', () => process.exit()));
}

function serve(connection: Socket): void {
  // The build has stopped its compiler, so ours must stop too.
  const abandon = (): void => process.exit();
  let bytes = Buffer.alloc(0);
  connection.on('error', () => {}).on('close', abandon);
  connection.on('data', async (chunk) => {
    bytes = Buffer.concat([bytes, chunk]);
    if (!isWholeRequest(bytes)) return;
    const answer = await answerTo(parseRequest(bytes)).catch(() => DECLINED);
    connection.off('close', abandon);
    process.send!('idle', () => connection.end(answer));
  });
}

async function answerTo(request: Request | undefined): Promise<Buffer> {
  if (request?.identity !== ownIdentity()) return DECLINED;
  const { args, cwd, umask, env, language, isTerminal } = request;
  process.chdir(cwd);
  process.umask(umask);
  process.env = env;
  const driver = driverFor(language);
  if (makesNoProbes(args)) return execute([...driver, ...args]);
  if (!isPlainCompile(args)) return DECLINED;

  const plan = await cachedDryRun([...driver, ...colorOptions(isTerminal), ...args]);
  if (plan?.jobs.length !== 1 || !isSupportedTarget(plan.triple)) return DECLINED;
  const [job] = plan.jobs;
  if (!compilesSource(job, true) || outputOf(job) === '-') return DECLINED;
  const { stderr } = await compileWithProbes(job, outputOf(job));
  return stderr ? done(Buffer.concat([Buffer.from(plan.diagnostics), stderr])) : DECLINED;
}

function isPlainCompile(args: string[]): boolean {
  const needsWrapper = isVerbose(args) || writesDatabase(args) || args.some((word) => OWN_FILE.test(word));
  return args.includes('-c') && !needsWrapper;
}
