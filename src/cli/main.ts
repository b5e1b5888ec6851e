#!/usr/bin/env node
/** The `mincov` command. It loads only the module of the command that was asked for. */
import { readFileSync } from 'node:fs';
import { formatWarning, MincovError } from '../errors.js';
import { formatRows, HelpRequest } from './help.js';

const COMMANDS: Record<string, string> = {
  run: 'Run a command with coverage, then report (the default)',
  report: 'Report the coverage that was saved',
  'check-coverage': 'Fail if the saved coverage is under a threshold',
  merge: 'Combine shards, snapshots and Istanbul JSON',
  instrument: 'Write an instrumented copy of a file, a folder or a .wasm module',
  plan: 'Show where the probes go',
  infer: 'Infer the coverage of a graph from its plan and hits',
  collect: 'Receive hits from browsers and servers',
};

async function dispatch([first, ...rest]: string[]): Promise<number> {
  if (first === '--version' || first === '-v') {
    const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
    process.stdout.write(`${version}\n`);
    return 0;
  }
  if (first === 'help' && Object.hasOwn(COMMANDS, rest[0])) return start(rest[0], ['--help']);
  if (first === undefined || ['help', '--help', '-h'].includes(first))
    return showOverview(first !== undefined);
  const args = [first, ...rest];
  const at = first.startsWith('-') ? await skipFlags(args) : 0;
  if (Object.hasOwn(COMMANDS, args[at]) && args[at - 1] !== '--')
    return start(args[at], args.toSpliced(at, 1));
  return start('run', args).catch(async (error) => {
    if (error.code !== 'command-not-found') throw error;
    const { didYouMean } = await import('../config/suggest.js');
    error.message += didYouMean(args[at], Object.keys(COMMANDS), (name) => `\`mincov ${name}\``);
    throw error;
  });
}

/** Where the command's name is. As with nyc, flags may come before it: `mincov --reporter lcov report`. */
async function skipFlags(args: string[]): Promise<number> {
  const [{ findFirstPositional }, { OTHER_OPTIONS }] = await Promise.all([
    import('./flags.js'),
    import('../config/options.js'),
  ]);
  return findFirstPositional(args, OTHER_OPTIONS);
}

async function start(name: string, args: string[]): Promise<number> {
  const command: { main(args: string[]): Promise<number> } = await import(`./commands/${name}.js`);
  return command.main(args);
}

async function showOverview(wasAskedFor: boolean): Promise<number> {
  const overview =
    "mincov gives Istanbul's coverage from the fewest possible probes: mincov npm test\n\n" +
    `Commands (each takes --help):\n${formatRows(Object.entries(COMMANDS))}\n`;
  (wasAskedFor ? process.stdout : process.stderr).write(overview);
  return wasAskedFor ? start('run', ['--help']) : 1;
}

function statusOfFailure(error: unknown): number {
  if (error instanceof HelpRequest) {
    process.stdout.write(error.message);
    return 0;
  }
  if (!(error instanceof MincovError)) throw error;
  const [message, ...details] = error.message.split('\n');
  process.stderr.write(
    formatWarning({ code: error.code, message }) + details.map((line) => `${line}\n`).join(''),
  );
  return error.code === 'command-not-found' ? 127 : 1;
}

// A reader that leaves early, such as `head`, is no fault.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

// The bundle of this file is CommonJS, which has no top-level await.
void dispatch(process.argv.slice(2))
  .catch(statusOfFailure)
  .then((status) => (process.exitCode = status));
