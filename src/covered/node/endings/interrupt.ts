const { getBuiltinModule } = process;

/** Has the main thread evaluate this, even amid a busy loop, and tells whether it could ask. It opens no port. */
export function interruptMainThread(expression: string): boolean {
  if (!process.features.inspector) return false;
  const session = new (getBuiltinModule('node:inspector').Session)();
  session.connectToMainThread();
  session.post('Runtime.evaluate', { expression, silent: true });
  // At once, or a process that ends now would wait for its "debugger".
  session.disconnect();
  return true;
}
