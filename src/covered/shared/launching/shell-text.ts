/** What the text of a command shows about its environment. Nothing here changes that text. */
import type { Warning } from '../../../errors.js';

/** An assignment that keeps nothing of the old value. cross-env is a Node program, whose children are followed. */
const REPLACES =
  /\bNODE_OPTIONS=(?<!cross-env [^;&|\n]*)(?!("[^"]*|\S*)(NODE_OPTIONS|mincov-preload))|(\bunset|-u) +NODE_OPTIONS\b/;
const NODE_BY_PATH = /(?<![^\s"'])(\/[\w./@+-]*\/node|\$\{?(NODE|npm_node_execpath)\}?)(?![^\s"'])/;
const NODE_PROGRAM = /\b(node|np[mx]|yarn|pnpm|jest|vitest|mocha|ava|tsx)\b/;

export function replacesOptions(text: string): boolean {
  return REPLACES.test(text);
}

export function clearsEnvironment(text: string): boolean {
  return /\benv +(-i?|--ignore-environment) .*(\b(node|np[mx]|yarn|pnpm|(ba)?sh)\b|\.[cm]?js\b|\$)/.test(
    text,
  );
}

/** Such a command would get another answer if our `node` were first on its `PATH`. */
export function asksForPath(text: string): boolean {
  return /\b(which|command -v|type( -\w)?) +node\b|\b(echo|printenv|printf)\b.*\bPATH\b/.test(text);
}

/** Names a Node process that this text would start out of reach of both the preload and the shims. */
export function findEscape(text: string): Warning | undefined {
  const at = text.search(REPLACES);
  if (at < 0 || clearsEnvironment(text)) return undefined;
  const lasts = process.platform === 'win32' || /\bexport +$|^unset/.test(text.slice(0, at));
  const reach = lasts ? text.slice(at) : text.slice(at).split(/[;&|\n]/)[0];
  const found = (process.platform === 'win32' ? NODE_PROGRAM : NODE_BY_PATH).exec(reach);
  if (!found) return undefined;
  const command = reach.slice(0, found.index) + reach.slice(found.index).split('\n')[0];
  return {
    code: 'uncovered-process',
    message:
      `A command replaces NODE_OPTIONS and then starts ${found[0]}, which runs without coverage: ` +
      `${command.replace(/\s+/g, ' ').trim().slice(0, 200)}. Keep the old value, as in NODE_OPTIONS="$NODE_OPTIONS …".`,
  };
}
