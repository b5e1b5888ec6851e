import type { Method } from '../shared/wrap.js';

/** The stack frames that led to the hook, nearest first. */
export function callersOf(hook: Method, count: number): string[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const hadPrepare = Object.hasOwn(Error, 'prepareStackTrace');
  const trace = { stack: '' };
  try {
    Reflect.set(Error, 'prepareStackTrace', (_: Error, sites: unknown[]) => `\n${sites.join('\n')}`);
    Reflect.set(Error, 'stackTraceLimit', count);
    Error.captureStackTrace(trace, hook);
    return trace.stack.split('\n').slice(1, count + 1);
  } finally {
    if (hadPrepare) Reflect.set(Error, 'prepareStackTrace', prepareStackTrace);
    else Reflect.deleteProperty(Error, 'prepareStackTrace');
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  }
}
