/** Keeps Bun's children under coverage. `node:child_process` starts its own through `Bun.spawn` too. */
import fs from 'node:fs';
import { REPLIES, REQUESTS } from '../served/protocol.js';
import type { Thread } from '../served/thread.js';
import { keepInRun, type Variables } from '../served/variables.js';
import { wrap } from '../shared/wrap.js';
import { Bun } from './runtime.js';

interface SpawnOptions {
  cmd?: unknown;
  env?: Variables;
  stdio?: unknown[];
  stdin?: unknown;
  stdout?: unknown;
  stderr?: unknown;
}

const { openSync } = fs;

export function followChildren(thread: Thread, mailbox: string): void {
  const { variables } = thread.welcome;
  let descriptors: number[] | undefined;
  const cover = (command: unknown, options: SpawnOptions | undefined): SpawnOptions | undefined => {
    // Without `env`, a child gets the environment that this process started with.
    const covered = options?.env ? { ...options, env: keepInRun(options.env, variables) } : options;
    if (process.platform === 'win32' || !/\bdeno\b/.test(String(command))) return covered;
    descriptors ??= openDescriptors(mailbox);
    return descriptors ? { ...covered, stdio: stdioWith(descriptors, options) } : covered;
  };

  // Bun's members can be assigned, but not defined anew.
  const spawners = { spawn: Bun.spawn, spawnSync: Bun.spawnSync };
  for (const name of Object.keys(spawners)) {
    wrap(
      spawners,
      name,
      (spawn) =>
        function (first, options) {
          if (name === 'spawnSync') thread.saveSparingly();
          if (Array.isArray(first)) return spawn.call(this, first, cover(first, options));
          return spawn.call(this, first?.cmd ? cover(first.cmd, first) : first);
        },
    );
  }
  Object.assign(Bun, spawners);
  for (const shell of [Bun.$, Bun.$.ShellPromise?.prototype ?? {}]) {
    wrap(
      shell,
      'env',
      (setEnv) =>
        function (env) {
          return setEnv.call(this, env && keepInRun(env, variables));
        },
    );
  }
}

function openDescriptors(mailbox: string): number[] | undefined {
  try {
    return [openSync(`${mailbox}/${REQUESTS.name}`, 'a'), openSync(`${mailbox}/${REPLIES.name}`, 'r')];
  } catch {
    return undefined;
  }
}

/** Bun passes on no descriptor that it is not asked to. */
function stdioWith([requests, replies]: number[], options: SpawnOptions = {}): unknown[] {
  const own = options.stdio ?? [options.stdin, options.stdout, options.stderr];
  const stdio = Array.from({ length: REQUESTS.descriptor }, (_, index) => own[index]);
  return [...stdio, requests, replies];
}
