/** Decides when a thread under Bun saves its hits: at each way in which it can end. */
import type { Bell } from '../served/bell.js';
import type { Thread } from '../served/thread.js';
import { answerParent } from '../served/workers.js';
import { before, wrap } from '../shared/wrap.js';
import { requireBuiltin } from './runtime.js';
import { catchSignals } from './signals.js';

interface TestHooks {
  afterAll(action: () => void): void;
  afterEach(action: () => void): void;
}

export function keepHits(thread: Thread, nameMissedFiles: () => void, bell?: Bell): void {
  const saveLast = bell ? answerParent(thread, bell) : thread.saveLast;
  let dieIfSignalled = (): void => {};
  const end = (): void => {
    nameMissedFiles();
    saveLast();
    dieIfSignalled();
  };
  afterExitListeners(end);
  for (const name of ['reallyExit', 'abort', 'execve']) before(process, name, end);
  if (bell) return;
  saveBeforeSelfKill(thread);
  if (!followTests(thread, end)) thread.onBegin = () => void (dieIfSignalled = catchSignals(thread));
}

/** Bun calls the listeners without `process.emit`, so ours keeps itself at the end of their list. */
function afterExitListeners(end: () => void): void {
  const { on, off } = process;
  const moveToEnd = (): void => void on.call(off.call(process, 'exit', end), 'exit', end);
  moveToEnd();
  for (const name of ['on', 'addListener', 'once', 'removeAllListeners']) {
    wrap(
      process,
      name,
      (original) =>
        function (...args) {
          const result = original.apply(this, args);
          if (args.length === 0 || args[0] === 'exit') moveToEnd();
          return result;
        },
    );
  }
  // A listener that calls this ends the process before the later ones run.
  before(process, 'exit', end);
}

function saveBeforeSelfKill(thread: Thread): void {
  wrap(
    process,
    'kill',
    (kill) =>
      function (...args) {
        if (args[1] === 0 || ![0, process.pid, -process.pid].includes(Number(args[0])))
          return kill.apply(this, args);
        thread.saveLast();
        try {
          return kill.apply(this, args);
        } finally {
          thread.resume();
        }
      },
  );
}

/** `bun test` ends without an `exit` event. Returns whether this is `bun test`. */
function followTests(thread: Thread, end: () => void): boolean {
  const hooks = requireBuiltin('bun:test') as TestHooks;
  try {
    hooks.afterAll(end);
  } catch {
    return false;
  }
  hooks.afterEach(thread.saveSparingly);
  return true;
}
