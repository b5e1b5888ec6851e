/** The main thread's part in a death by signal: it tells the watchdog which signals the program handles. */
import { ask, awaitAnswers, awaitDeath, HANDLED, isSet } from './board.js';
import { answer, leave, MAIN_THREAD, setFlag, WATCHING } from './board.js';
import { FATAL_SIGNALS, fatalSignalOf } from './fatal-signals.js';
import type { Helper } from '../helper.js';
import { withRealBuiltins } from '../../shared/real-builtins.js';
import { wrap } from '../../shared/wrap.js';

export function followSignals(helper: Helper, save: () => void): void {
  const noteListener = (event: string | symbol): void => {
    if (fatalSignalOf(event)) setFlag(HANDLED + fatalSignalOf(event), true);
  };
  process.eventNames().forEach(noteListener);
  process.on('newListener', noteListener);
  process.on('removeListener', (event) => {
    const signal = fatalSignalOf(event);
    if (!signal || process.eventNames().some((name) => fatalSignalOf(name) === signal)) return;
    // A `once` listener goes as its signal comes, and the watchdog may be yet to see that same signal.
    if (isSet(WATCHING)) withRealBuiltins(() => helper.call({ kind: 'forget-signals' }));
    setFlag(HANDLED + signal, false);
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
        const isFatal = FATAL_SIGNALS.includes(signal) && !isSet(HANDLED + signal);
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
