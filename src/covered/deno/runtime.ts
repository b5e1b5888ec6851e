/** The part of Deno's API that mincov uses. */
export interface Descriptor {
  name: string;
  path?: string;
  variable?: string;
}

interface Runtime {
  pid: number;
  build: { standalone?: boolean };
  env: { get(name: string): string | undefined };
  permissions: { querySync(descriptor: Descriptor): { state: string } };
  execPath(): string;
  cwd(): string;
  test: Function;
  addSignalListener(signal: string, listener: () => void): void;
  removeSignalListener(signal: string, listener: () => void): void;
  kill(pid: number, signal: string): void;
}

export const Deno: Runtime = Reflect.get(globalThis, 'Deno');

/** Asking never prompts. Nothing that needs a permission may be tried without it. */
export function isGranted(descriptor: Descriptor): boolean {
  return Deno.permissions.querySync(descriptor).state === 'granted';
}

/** Under `deno test` and `deno bench`, each file has an isolate of its own. Elsewhere `Deno.test` is a stub. */
export function isRunner(): boolean {
  return Deno.test.name === 'test';
}
