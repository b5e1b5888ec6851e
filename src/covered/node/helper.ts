/**
 * The program's side of the helper thread. That thread instruments, out of reach of the program's stubs
 * and load hooks, and for the main thread it also watches for signals.
 */
import { join } from 'node:path';
import threads, { type MessagePort } from 'node:worker_threads';
import { MincovError } from '../../errors.js';
import type { Job } from '../shared/cache.js';

export type Request = { kind: 'instrument'; job: Job } | { kind: 'forget-signals' };
export type Reply = { code?: string; error?: { code?: string; message: string } };

export interface HelperData {
  port: MessagePort;
  /** Becomes 1 when a reply waits on the port. */
  replied: Int32Array;
  /** Present for the main thread's helper. */
  watch?: { flushInterval: number };
}

/** A thread that runs out of memory cannot say so. */
const PATIENCE_SECONDS = 120;

const { MessageChannel, Worker, isMainThread, receiveMessageOnPort } = threads;
const { postMessage } = threads.MessagePort.prototype;

export class Helper {
  worker?: threads.Worker;
  #channel?: Pick<HelperData, 'port' | 'replied'>;
  readonly #flushInterval: number;

  constructor(flushInterval: number) {
    this.#flushInterval = flushInterval;
  }

  /** Returns at once: the thread starts beside the program. */
  start(): Pick<HelperData, 'port' | 'replied'> {
    if (this.#channel) return this.#channel;
    const { port1, port2 } = new MessageChannel();
    const replied = new Int32Array(new SharedArrayBuffer(4));
    const watch = isMainThread ? { flushInterval: this.#flushInterval } : undefined;
    this.worker = new Worker(join(import.meta.dirname, 'mincov-helper.cjs'), {
      workerData: { port: port2, replied, watch } satisfies HelperData,
      transferList: [port2],
      env: {},
      execArgv: watch ? ['--no-warnings', '--expose-internals'] : ['--no-warnings'],
      resourceLimits: { stackSizeMb: 64, codeRangeSizeMb: 32, maxYoungGenerationSizeMb: 192 },
      // Otherwise Node opens the program's standard streams, to pipe the thread's into them.
      stdout: true,
      stderr: true,
    });
    this.worker.on('error', () => {}).unref();
    return (this.#channel = { port: port1, replied });
  }

  startEarly(): void {
    try {
      this.start();
    } catch {
      // Whoever needs the thread tries again, and says why it failed.
    }
  }

  readonly instrument = (job: Job): string => {
    refuseWithoutAddons();
    return this.call({ kind: 'instrument', job });
  };

  /** Blocks until the reply, because `require` cannot wait in any other way. */
  call(request: Request): string {
    const { port, replied } = this.start();
    Atomics.store(replied, 0, 0);
    postMessage.call(port, request);
    if (Atomics.wait(replied, 0, 0, PATIENCE_SECONDS * 1000) === 'timed-out') {
      this.#channel = undefined;
      throw new Error(`no result came in ${PATIENCE_SECONDS} seconds`);
    }
    const { code = '', error }: Reply = receiveMessageOnPort(port)!.message;
    if (error) throw error.code ? new MincovError(error.code, error.message) : new Error(error.message);
    return code;
  }
}

/** The parser is an addon, and its own error would blame the installation. */
function refuseWithoutAddons(): void {
  const flags = ` ${process.env.NODE_OPTIONS} ${process.execArgv.join(' ')} `;
  const remedy = 'or fill the cache by one run without it';
  if (/ --no[-_]addons /.test(flags))
    throw new Error(`--no-addons keeps mincov's parser from loading. Drop that flag, ${remedy}`);
  if (process.permission && !/ --allow[-_]addons /.test(flags))
    throw new Error(
      `the permission model keeps mincov's parser from loading. Pass --allow-addons, ${remedy}`,
    );
}
