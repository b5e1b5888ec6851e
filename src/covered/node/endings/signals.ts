/** The main thread's part in a death by signal: it tells the watchdog which signals the program handles. */
import { constants } from 'node:os';
import { ask, awaitAnswers, awaitDeath, FATAL_SIGNALS, HANDLED, isSet } from './board.js';
import { answer, leave, MAIN_THREAD, setFlag, WATCHING } from './board.js';
import type { Helper } from '../helper.js';
import { withRealBuiltins } from '../../shared/real-builtins.js';
import { wrap } from '../../shared/wrap.js';

const NAMES: readonly unknown[] = FATAL_SIGNALS;
const NUMBERS = FATAL_SIGNALS.map((name) => constants.signals[name]);

export function followSignals(helper: Helper, save: () => void): void {
  FATAL_SIGNALS.forEach((name, index) => setFlag(HANDLED + index, process.listenerCount(name) > 0));
  process.on('newListener', (event) => {
    if (NAMES.includes(event)) setFlag(HANDLED + NAMES.indexOf(event), true);
  });
  process.on('removeListener', (event) => {
    if (!NAMES.includes(event) || process.listenerCount(event) > 0) return;
    // A `once` listener goes as its signal comes, and the watchdog may be yet to see that same signal.
    if (isSet(WATCHING)) withRealBuiltins(() => helper.call({ kind: 'forget-signals' }));
    setFlag(HANDLED + NAMES.indexOf(event), false);
  });
  hookSelfKill(save);
}

/** A process that sends itself a fatal signal runs no further statement. */
function hookSelfKill(save: () => void): void {
  const targets = [0, process.pid, -process.pid];
  wrap(
    process,
    '_kill',
    (kill) =>
      function (pid: number, signal: number) {
        if (signal === 0 || !targets.includes(Number(pid))) return kill.call(this, pid, signal);
        save();
        const isFatal = NUMBERS.includes(signal) && !isSet(HANDLED + NUMBERS.indexOf(signal));
        if (!isFatal) return kill.call(this, pid, signal);
        const asked = ask();
        answer(MAIN_THREAD);
        awaitAnswers(asked, 200);
        const error = kill.call(this, pid, signal);
        if (!error) {
          leave(MAIN_THREAD);
          awaitDeath();
        }
        return error;
      },
  );
}
