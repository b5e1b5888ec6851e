/**
 * Bun runs the preloads of `bunfig.toml` before any that an option names, so what they import would run
 * without probes. In a Bun project, a `bun` that comes first on `PATH` gives Bun a copy of that file,
 * in which mincov's preload leads each list.
 */
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bunPreload } from '../../covered/served/environment.js';

const SIGNS_OF_BUN = ['bunfig.toml', 'bun.lock', 'bun.lockb'];

/** An awk program. A single preload becomes a list. */
const LEAD_PRELOADS = String.raw`
  match($0, /^[ \t]*(test[ \t]*\.[ \t]*)?preload[ \t]*=[ \t]*/) {
    key = substr($0, 1, RLENGTH)
    value = substr($0, RLENGTH + 1)
    if (value ~ /^\[/) $0 = key "[" ENVIRON["OURS"] "," substr(value, 2)
    else if (match(value, /^("[^"]*"|\047[^\047]*\047)/))
      $0 = key "[" ENVIRON["OURS"] "," substr(value, 1, RLENGTH) "]" substr(value, RLENGTH + 1)
  }
  { print }`;

/** Returns the shim's folder, or undefined where none is needed. */
export function writeBunShim(mailbox: string, root: string): string | undefined {
  const isBunProject = SIGNS_OF_BUN.some((name) => existsSync(join(root, name)) || existsSync(name));
  if (!isBunProject || process.platform === 'win32') return undefined;
  const folder = join(mailbox, 'mincov-bun-shim');
  mkdirSync(folder);
  writeFileSync(join(folder, 'bun'), shimText(mailbox, folder), { mode: 0o755 });
  writeFileSync(join(folder, 'lead-path'), `PATH=${quote(folder)}:$PATH\n`);
  return folder;
}

function quote(text: string): string {
  return `'${text.replaceAll("'", String.raw`'\''`)}'`;
}

function shimText(mailbox: string, folder: string): string {
  return `#!/bin/sh
find_bun() (
  set -f; IFS=:
  for folder in $PATH; do
    case $folder in */mincov-bun-shim) continue ;; esac
    [ -f "$folder/bun" ] && [ -x "$folder/bun" ] && echo "$folder/bun" && return
  done
)
copy_config() (
  case " $* " in *" --cwd"* | *" --config"* | *" -c"[=\\ ]*) return 1 ;; esac
  while case $1 in -*) shift ;; *) false ;; esac; do :; done
  case $1 in test | run | *.*) ;; *) return 1 ;; esac
  grep -qs preload bunfig.toml || return
  copy=${quote(mailbox)}/mincov-bunfig-$$.toml
  OURS=${quote(JSON.stringify(bunPreload()))} awk '${LEAD_PRELOADS}' bunfig.toml >"$copy" && echo "$copy"
)
mincov_bun=$(find_bun) || { echo 'bun: command not found' >&2; exit 127; }
# For a script, Bun puts node_modules/.bin first on PATH, and then starts bash.
[ -n "$BASH_ENV" ] || export BASH_ENV=${quote(join(folder, 'lead-path'))}
mincov_config=$(copy_config "$@" 2>/dev/null) && exec "$mincov_bun" "--config=$mincov_config" "$@"
exec "$mincov_bun" "$@"
`;
}
