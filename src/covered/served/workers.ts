/** What the workers of Bun and Deno have in common. */
import { before, wrap } from '../shared/wrap.js';
import { attend, type Bell, createBell, leave, whileAway } from './bell.js';
import type { Thread } from './thread.js';

/** Makes a worker that has been told of its bell. `construct` is the original `new`. */
export type StartWorker = (args: unknown[], bell: Bell, construct: (args: unknown[]) => object) => object;

type WorkerClass = new (...args: unknown[]) => object;

/** Replaces `owner.Worker` with one whose workers are started by `start`, and save before `terminate`. */
export function followWorkers(owner: object, thread: Thread, start: StartWorker): void {
  const Original: WorkerClass = Reflect.get(owner, 'Worker');
  const enders = new WeakMap<object, () => void>();
  before(Original.prototype, 'terminate', function (this: object) {
    enders.get(this)?.();
  });
  const construct = (_: WorkerClass, args: unknown[], newTarget: Function): object => {
    const bell = createBell();
    const worker = start(args, bell, (changed) => Reflect.construct(Original, changed, newTarget));
    enders.set(worker, thread.adopt(bell));
    return worker;
  };
  Reflect.set(owner, 'Worker', new Proxy(Original, { construct }));
}

/** The worker's side. Returns the function to call when the worker ends by itself. */
export function answerParent(thread: Thread, bell: Bell): () => void {
  attend(bell, thread.saveLast);
  // A worker that goes on to loop never hears its bell.
  before(globalThis, 'postMessage', thread.saveSparingly);
  before(MessagePort.prototype, 'postMessage', thread.saveSparingly);
  // Nor does one that waits, as the idle workers of a pool do.
  wrap(Atomics, 'wait', (wait) => (...args) => {
    thread.pause();
    const result = whileAway(bell, () => wait.apply(Atomics, args));
    thread.resume();
    return result;
  });
  return () => {
    thread.saveLast();
    leave(bell);
  };
}
