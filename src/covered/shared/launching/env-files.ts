/** Node takes `NODE_OPTIONS` from an `--env-file` only if that variable is unset, and mincov has set it. */
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { folderOf, type Launch } from './launch.js';

/** What the files in these arguments of Node's set it to. The last one counts. */
export function readOptionsFromEnvFiles(args: string[], cwd?: Launch['cwd']): string | undefined {
  return findEnvFiles(args)
    .map((file) => readOptionsFrom(resolve(folderOf(cwd), file)))
    .findLast((options) => options !== undefined);
}

export function readOptionsFrom(file: string | URL): string | undefined {
  try {
    const text = readFileSync(file, 'utf8');
    if (!text.includes('NODE_OPTIONS')) return undefined;
    // Loaded only now, because loading it opens standard error.
    return process.getBuiltinModule('node:util').parseEnv(text).NODE_OPTIONS;
  } catch {
    // If that is a fault, Node reports it.
    return undefined;
  }
}

function findEnvFiles(args: string[]): string[] {
  const isScript = (arg: string, at: number): boolean =>
    arg === '--' || (!arg.startsWith('-') && !/^-[^=]*$/.test(args[at - 1] ?? ''));
  const script = args.findIndex(isScript);
  return args.slice(0, script < 0 ? undefined : script).flatMap((arg, at) => {
    const flag = /^--env-file(?:-if-exists)?(?:=(.*))?$/s.exec(arg);
    return flag ? (flag[1] ?? args[at + 1] ?? []) : [];
  });
}
