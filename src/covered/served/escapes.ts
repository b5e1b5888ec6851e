/** What the text of a command shows of a Bun or a Deno that would run without mincov's preload. */
import type { Warning } from '../../errors.js';

/** An assignment that keeps nothing of the old value, and then the runtime that needed it. */
function replacing(variable: string, runtime: string): RegExp {
  const assignment = `${variable}=(?<!cross-env [^;&|\\n]*)(?!("[^"]*|\\S*)(${variable}|mincov-))`;
  return new RegExp(`\\bexport +${assignment}[^]*\\b${runtime} |\\b${assignment}[^;&|\\n]*\\b${runtime} `);
}

export function findRuntimeEscape(text: string): Warning | undefined {
  if (!/\b(bun|deno) /.test(text)) return undefined;
  const cause = findCause(text);
  return cause ? { code: 'uncovered-process', message: cause } : undefined;
}

function findCause(text: string): string | undefined {
  if (/\bdeno +serve\b/.test(text))
    return 'deno serve takes no preload, so it runs without coverage. Use DENO_AUTO_SERVE=1 deno run.';
  const [, cleared] = /\benv +(?:-i?|--ignore-environment) [^;&|\n]*\b(bun|deno) /.exec(text) ?? [];
  if (cleared)
    return `A command empties the environment and then starts ${cleared}, which runs without coverage.`;
  for (const [variable, runtime] of Object.entries({ NODE_OPTIONS: 'deno', BUN_OPTIONS: 'bun' })) {
    if (!replacing(variable, runtime).test(text)) continue;
    return (
      `A command replaces ${variable} and then starts ${runtime}, which runs without coverage. ` +
      `Keep the old value, as in ${variable}="$${variable} …".`
    );
  }
  return undefined;
}
