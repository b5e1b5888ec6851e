/** What the workers of Bun and Deno have in common. */
import { before } from '../shared/wrap.js';
import { attend, type Bell, createBell, leave } from './bell.js';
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
  const end = (): void => {
    thread.saveLast();
    leave(bell);
  };
  attend(bell, end);
  // A worker that goes on to block or to loop never hears its bell.
  before(globalThis, 'postMessage', thread.saveSparingly);
  before(MessagePort.prototype, 'postMessage', thread.saveSparingly);
  return end;
}
