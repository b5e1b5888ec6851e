/** Decides when a thread under Bun saves its hits: at each way in which it can end. */
import { after } from '../served/after.js';
import type { Bell } from '../served/bell.js';
import type { Thread } from '../served/thread.js';
import { answerParent } from '../served/workers.js';
import { before, wrap } from '../shared/wrap.js';
import type { Loading } from './load-plugin.js';
import { requireBuiltin } from './runtime.js';
import { catchSignals } from './signals.js';

type TestHooks = Record<'beforeEach' | 'afterEach' | 'afterAll', (action: () => void) => void>;

export function keepHits(thread: Thread, loading: Loading, bell?: Bell): void {
  const saveLast = bell ? answerParent(thread, bell) : thread.saveLast;
  let dieIfSignalled = (): void => {};
  const end = (): void => {
    loading.nameMissedFiles();
    saveLast();
    dieIfSignalled();
  };
  afterExitListeners(end);
  for (const name of ['reallyExit', 'abort', 'execve']) before(process, name, end);
  if (bell) return;
  saveBeforeSelfKill(thread);
  if (!followTests(thread, end, loading)) thread.onBegin = () => void (dieIfSignalled = catchSignals(thread));
}

/** Bun calls the listeners without `process.emit`, so ours keeps itself at the end of their list. */
function afterExitListeners(end: () => void): void {
  const { on, off } = process;
  const moveToEnd = (): void => void on.call(off.call(process, 'exit', end), 'exit', end);
  moveToEnd();
  after(process, ['on', 'addListener', 'once', 'removeAllListeners'], (event = 'exit') => {
    if (event === 'exit') moveToEnd();
  });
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
function followTests(thread: Thread, end: () => void, loading: Loading): boolean {
  const hooks = requireBuiltin('bun:test') as TestHooks;
  try {
    hooks.beforeEach(thread.resume);
  } catch {
    return false;
  }
  stayLast(hooks, 'afterAll', end, loading);
  // With `--bail`, any test may be the last.
  stayLast(hooks, 'afterEach', thread.pause, loading);
  return true;
}

/** Hooks run in the order of their making, and those of the program's preloads are made after ours. */
function stayLast(hooks: TestHooks, name: keyof TestHooks, action: () => void, loading: Loading): void {
  const add = hooks[name];
  add(action);
  after(hooks, [name], () => loading.isPreloading() && add(action));
}
