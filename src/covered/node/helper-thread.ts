/** The helper thread's entry point. The build bundles it as `mincov-helper.cjs`. */
import { workerData } from 'node:worker_threads';
import { MincovError } from '../../errors.js';
import type { HelperData, Reply, Request } from './helper.js';
import { startWatchdog } from './endings/watchdog.js';

const { port, replied, watch }: HelperData = workerData;
const forgetSignals = watch && startWatchdog(watch.flushInterval);

async function serve(request: Request): Promise<Reply> {
  try {
    if (request.kind === 'instrument')
      return { code: (await import('../shared/cache.js')).runJob(request.job) };
    forgetSignals?.();
    return {};
  } catch (error) {
    return {
      error: {
        code: error instanceof MincovError ? error.code : undefined,
        message: (error as Error).message,
      },
    };
  }
}

port.on('message', async (request: Request) => {
  port.postMessage(await serve(request));
  Atomics.store(replied, 0, 1);
  Atomics.notify(replied, 0);
});
