/**
 * The command must get each signal once. One sent to mincov alone is passed on; one sent to the whole
 * process group, as Ctrl-C is, has reached the command already. Node cannot tell them apart, so an idle
 * `cat` in the same group serves as a witness: if it lives to see its input end, the signal was for mincov alone.
 */
import { spawn } from 'node:child_process';

const POSIX_SIGNALS: NodeJS.Signals[] = [
  'SIGINT',
  'SIGTERM',
  'SIGHUP',
  'SIGQUIT',
  'SIGUSR2',
  'SIGALRM',
  'SIGVTALRM',
  'SIGXCPU',
  'SIGABRT',
];
const WINDOWS_SIGNALS: NodeJS.Signals[] = ['SIGINT', 'SIGBREAK', 'SIGHUP'];

interface Witness {
  /** Whether a signal has ended the witness. */
  wasHit(): Promise<boolean>;
  dismiss(): void;
}

/** Keeps mincov alive through signals, so that it can report. Returns the function that ends this. */
export function forwardSignals(forward: (signal: NodeJS.Signals) => void): () => void {
  // A Windows console tells all of its processes.
  if (process.platform === 'win32') return listen(WINDOWS_SIGNALS, () => {});
  let witness = startWitness();
  const stopListening = listen(POSIX_SIGNALS, async (signal) => {
    const asked = witness;
    witness = startWitness();
    if (!(await asked.wasHit())) forward(signal);
  });
  return () => {
    stopListening();
    witness.dismiss();
  };
}

function listen(signals: NodeJS.Signals[], listener: (signal: NodeJS.Signals) => void): () => void {
  for (const signal of signals) process.on(signal, listener);
  return () => signals.forEach((signal) => process.off(signal, listener));
}

function startWitness(): Witness {
  // The shell only keeps SIGQUIT from leaving a core file.
  const cat = spawn('/bin/sh', ['-c', 'ulimit -c 0; exec cat'], { stdio: ['pipe', 'ignore', 'ignore'] });
  const wasHit = new Promise<boolean>((resolve) => {
    cat.on('error', () => resolve(false));
    cat.on('exit', (_code, signal) => resolve(signal !== null));
  });
  const dismiss = (): void => void cat.stdin?.destroy();
  return {
    wasHit: () => (dismiss(), wasHit),
    dismiss,
  };
}
