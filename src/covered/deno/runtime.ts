/** The part of Deno's API that mincov uses. */
export interface Descriptor {
  name: string;
  path?: string;
  variable?: string;
}

interface Runtime {
  pid: number;
  args: string[];
  env: { get(name: string): string | undefined };
  permissions: { querySync(descriptor: Descriptor): { state: string } };
  execPath(): string;
  test: Function;
  addSignalListener(signal: string, listener: () => void): void;
  removeSignalListener(signal: string, listener: () => void): void;
  kill(pid: number, signal: string): void;
}

export interface ScopeEvent extends Event {
  data?: unknown;
  ports?: unknown[];
}

interface Scope {
  location?: { href: string };
  localStorage: {
    getItem(key: string): string | null;
    setItem(key: string, value: string): void;
    removeItem(key: string): void;
  };
  addEventListener(type: string, listener: (event: ScopeEvent) => void, capture?: boolean): void;
  removeEventListener(type: string, listener: (event: ScopeEvent) => void, capture?: boolean): void;
  dispatchEvent(event: Event): boolean;
}

export const Deno: Runtime = Reflect.get(globalThis, 'Deno');
export const scope = globalThis as unknown as Scope;

/** Asking never prompts. Nothing that needs a permission may be tried without it. */
export function isGranted(descriptor: Descriptor): boolean {
  return Deno.permissions.querySync(descriptor).state === 'granted';
}

/** Under `deno test` and `deno bench`, each file has an isolate of its own. Elsewhere `Deno.test` is a stub. */
export function isRunner(): boolean {
  return Deno.test.name === 'test';
}
