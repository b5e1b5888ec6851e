import type { RegistryHost } from './registry.js';

/** Makes the probes of an instance of an instrumented module part of every snapshot. */
export function registerWasm({ exports }: { exports: Record<string, unknown> }): void {
  for (const name of Object.keys(exports)) {
    const [, planId, probes] = /^__mincov_(\w+)_(\d+)$/.exec(name) ?? [];
    if (!planId) continue;
    const fired = exports[name] as (probe: number) => number;
    ((globalThis as RegistryHost).__mincov__ ??= []).push([
      planId,
      () => Array.from({ length: +probes }, (_, probe) => fired(probe)),
    ]);
  }
}

type Instantiate = (
  ...args: unknown[]
) => Promise<WebAssembly.Instance & { instance?: WebAssembly.Instance }>;

/** Registers what `instantiate` and `instantiateStreaming` make from now on, for loaders that hide it. */
export function watchWasm(): void {
  const api = WebAssembly as unknown as Record<string, Instantiate>;
  for (const name of ['instantiate', 'instantiateStreaming']) {
    const original = api[name];
    if (!original) continue;
    api[name] = (...args) => original(...args).then((made) => (registerWasm(made.instance ?? made), made));
  }
}
