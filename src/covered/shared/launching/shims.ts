/** Scripts named `node` and `env`, which put mincov's variables back and then become the real program. */
import { accessSync, chmodSync, constants, existsSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from '../../../data/store.js';
import { cacheFolder } from '../cache.js';
import { ownFile, PRELOAD_NAME, PRELOAD_OPTION } from '../environment.js';
import { shortHash } from '../short-hash.js';

export interface ShimNeeds {
  /** The `node` that the shim hides. */
  node: string;
  /** Whether the command uses `env -i`. */
  clears: boolean;
  settingsJson: string;
}

const PREFIX = 'mincov-shims-';

export function withoutShims(path: string): string {
  if (!path.includes(PREFIX)) return path;
  const folders = path.split(':');
  return folders.filter((folder) => !folder.includes(PREFIX)).join(':');
}

/** Returns their folder, unless it cannot be on a `PATH`. Throws if they cannot be written or run. */
export function writeShims(needs: ShimNeeds): string | undefined {
  const name = PREFIX + shortHash(JSON.stringify([needs, PRELOAD_OPTION]));
  const folder = join(cacheFolder(JSON.parse(needs.settingsJson).dataDir), name);
  if (folder.includes(':')) return undefined;
  install(join(folder, 'node'), () => opening(folder, needs) + nodeShim(needs));
  if (needs.clears) install(join(folder, 'env'), () => opening(folder, needs) + ENV_SHIM);
  return folder;
}

function install(file: string, script: () => string): void {
  try {
    accessSync(file, constants.X_OK);
  } catch {
    if (!existsSync(file)) writeAtomically(file, script());
    chmodSync(file, 0o755);
  }
}

/**
 * Takes the folder off `PATH`. Other shells drop variables with names such as `A-B`; with `-p`, bash reads no
 * start-up file. A plain name could overwrite a variable of the user's.
 */
function opening(folder: string, { settingsJson }: ShimNeeds): string {
  return `#!${existsSync('/bin/bash') ? '/bin/bash -p' : '/bin/sh'}
mincov_folder=${quote(folder)} mincov_preload=${quote(PRELOAD_OPTION)} mincov_settings=${quote(settingsJson)}
mincov_path=$PATH mincov_rest=:$PATH:
while case $mincov_rest in *:"$mincov_folder":*) ;; *) false ;; esac; do
  mincov_rest=\${mincov_rest%%:"$mincov_folder":*}:\${mincov_rest#*:"$mincov_folder":}
done
mincov_rest=\${mincov_rest#:}
PATH=\${mincov_rest%:}
`;
}

function nodeShim({ node }: ShimNeeds): string {
  const printer = ownFile('shared', 'launching', 'print-options.js');
  return `mincov_node=node
[ "$PATH" != "$mincov_path" ] && command -v node >/dev/null || mincov_node=${quote(node)}
case $NODE_OPTIONS in
  *${PRELOAD_NAME}*) ;;
  *) export NODE_OPTIONS="$mincov_preload\${NODE_OPTIONS+ $NODE_OPTIONS}" ;;
esac
export MINCOV_SETTINGS="\${MINCOV_SETTINGS:-$mincov_settings}"
case " $*" in
  ' --run'*) mincov_node=$(command -v "$mincov_node") PATH=$mincov_path ;;
  *' --env-file'*) [ "$NODE_OPTIONS" != "$mincov_preload" ] ||
    NODE_OPTIONS=$NODE_OPTIONS$(NODE_OPTIONS= "$mincov_node" -- ${quote(printer)} "$@" </dev/null) ;;
esac
exec "$mincov_node" "$@"
`;
}

const ENV_SHIM = `mincov_env=$(command -v env || echo /usr/bin/env)
PATH=$mincov_path
case "$1 $2" in
  '-i '[!-]* | '- '[!-]* | '--ignore-environment '[!-]*)
    shift
    set -- -i "NODE_OPTIONS=$mincov_preload" "MINCOV_SETTINGS=$mincov_settings" "$@" ;;
esac
exec "$mincov_env" "$@"
`;

function quote(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}
