/**
 * Merges the hits of instances without keeping them alive.
 *
 * Whoever can read an instance's probes keeps it and its memory alive, and a weak reference would lose the
 * hits since the last reading. So an idle instance is read, *put to sleep* and forgotten. It holds a callback,
 * and calls it before any probe fires again; from then on it is held once more.
 */
import type { RegistryHost } from '../../runtime/registry.js';
import { ExternalKind } from '../binary/module.js';
import { PREAMBLE, SectionId } from '../binary/sections.js';
import { FUNCTION_TYPE } from '../binary/types.js';
import { Writer } from '../binary/writer.js';
import { parseReaderName, sleepName } from '../export-names.js';
import { isWasmRunning } from './stack.js';

type Callback = () => void;

interface Tracked {
  planId: string;
  hasFired(probe: number): number;
  sleep(): void;
  /** Milliseconds until it is put to sleep. This grows for an instance that keeps waking. */
  patience: number;
}

const MAX_PATIENCE_MS = 1000;
/** Code that makes instances in a loop never lets a timer run, so their number is bounded too. */
const MAX_AWAKE = 8;

// Taken before the hooks or a test's fake timers replace them.
const { Instance, Module } = WebAssembly;
const { setTimeout, clearTimeout } = globalThis;
const { get: realExports } = Object.getOwnPropertyDescriptor(Instance.prototype, 'exports')!;

export class Instances {
  private readonly hits = new Map<string, Uint8Array>();
  private readonly awake = new Map<Tracked, NodeJS.Timeout>();
  /** A suspended call resumes with no wake-up, so nothing sleeps once the program can make one. */
  maySuspend = false;

  /** Makes a plan part of every snapshot, whether or not an instance of it is ever made. */
  register(planId: string, probes: number): void {
    if (this.hits.has(planId)) return;
    const hits = new Uint8Array(probes);
    this.hits.set(planId, hits);
    const read = (): Uint8Array => {
      for (const tracked of this.awake.keys()) if (tracked.planId === planId) this.collect(tracked);
      return hits;
    };
    ((globalThis as RegistryHost).__mincov__ ??= []).push([planId, read]);
  }

  /** Does nothing for an instance without probes. */
  track(instance: WebAssembly.Instance): void {
    const exports = realExports!.call(instance);
    const name = Object.keys(exports).find(parseReaderName);
    if (name === undefined) return;
    const { planId, probes } = parseReaderName(name)!;
    if (this.awake.size >= MAX_AWAKE && !isWasmRunning()) {
      for (const tracked of this.awake.keys()) this.release(tracked);
    }
    const wake = asWasmFunction(() => this.hold(tracked));
    const sleep = (): void => exports[sleepName(planId)](wake);
    const tracked: Tracked = { planId, hasFired: exports[name], sleep, patience: 0 };
    this.register(planId, probes);
    this.hold(tracked);
  }

  private hold(tracked: Tracked): void {
    if (this.awake.has(tracked)) return;
    this.awake.set(tracked, setTimeout(() => this.release(tracked), tracked.patience).unref());
    tracked.patience = Math.min(2 * tracked.patience + 1, MAX_PATIENCE_MS);
  }

  /** Only while no call into the instance is under way. */
  private release(tracked: Tracked): void {
    if (this.maySuspend) return;
    this.collect(tracked);
    tracked.sleep();
    clearTimeout(this.awake.get(tracked));
    this.awake.delete(tracked);
  }

  private collect({ planId, hasFired }: Tracked): void {
    const hits = this.hits.get(planId)!;
    for (let probe = 0; probe < hits.length; probe++) hits[probe] ||= hasFired(probe);
  }
}

let passThrough: WebAssembly.Module | undefined;

/** A table takes only WebAssembly's functions, and a function becomes one by being imported and exported. */
function asWasmFunction(callback: Callback): Callback {
  passThrough ??= new Module(
    new Writer()
      .append(PREAMBLE)
      .byte(SectionId.Type)
      .sized([1, FUNCTION_TYPE, 0, 0])
      .byte(SectionId.Import)
      .sized(new Writer().byte(1).name('host').name('callback').append([ExternalKind.Function, 0]).bytes)
      .byte(SectionId.Export)
      .sized(new Writer().byte(1).name('callback').append([ExternalKind.Function, 0]).bytes).bytes,
  );
  return realExports!.call(new Instance(passThrough, { host: { callback } })).callback;
}
