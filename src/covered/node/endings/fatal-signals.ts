/**
 * The signals that end a Node process unless it handles them. Those that report a fault, such as SIGSEGV, are
 * left out, as the thread would meet the fault again. So is SIGPROF, which V8's profiler may claim at any time.
 */
import { constants } from 'node:os';

const EVERYWHERE = 'SIGHUP SIGINT SIGTERM';
const POSIX = 'SIGQUIT SIGABRT SIGUSR2 SIGALRM SIGVTALRM SIGXCPU SIGSYS';
const LINUX = 'SIGIO SIGPWR SIGSTKFLT';

const numbers: Record<string, number> = constants.signals;
const { platform } = process;

export const FATAL_SIGNALS = [EVERYWHERE, platform !== 'win32' && POSIX, platform === 'linux' && LINUX]
  .flatMap((names) => (names ? names.split(' ') : []))
  .map((name) => numbers[name]);

/** The number of the fatal signal that an event is named after, or 0. */
export function fatalSignalOf(event: string | symbol): number {
  return typeof event === 'string' && FATAL_SIGNALS.includes(numbers[event]) ? numbers[event] : 0;
}
