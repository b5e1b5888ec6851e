/** Deno runs a `--preload` before mincov's own, so what that imports has no probes, and must be named. */
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { isDeno, plainEnvironment, readProcess } from './processes.js';

/** The modules that the command line of that process preloads. */
export function findPreloads(pid: number): string[] {
  const words = readProcess(pid, 'cmdline').flatMap((word) =>
    word.startsWith('--') ? word.split('=') : word,
  );
  return words.flatMap((word, index) =>
    /^--(preload|import)$/.test(words[index - 1]) ? word.split(',') : [],
  );
}

/** The files that a module loads, itself included. This asks no registry and writes nothing. */
export function findImportedFiles(execPath: string, cwd: string, module: string): string[] {
  if (!isDeno(execPath) || module.startsWith('-')) return [];
  const args = [
    'info',
    '--json',
    '--no-lock',
    '--no-remote',
    '--no-npm',
    '--node-modules-dir=manual',
    module,
  ];
  try {
    const { stdout } = spawnSync(execPath, args, {
      cwd,
      env: plainEnvironment(),
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    });
    const { modules }: { modules: { specifier: string }[] } = JSON.parse(stdout);
    return modules.flatMap(({ specifier }) =>
      specifier.startsWith('file:') ? fileURLToPath(specifier) : [],
    );
  } catch {
    return [];
  }
}
