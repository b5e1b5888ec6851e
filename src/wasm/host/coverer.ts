/** Turns the bytes that a program compiles into the bytes that the engine gets. */
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { Settings } from '../../config/settings.js';
import { hasPlan, savePlan } from '../../data/store.js';
import { MincovError, type Warn } from '../../errors.js';
import { moduleInput } from '../binary/reader.js';
import { readSections, SectionId } from '../binary/sections.js';
import { isValid } from '../binary/validate.js';
import { instrumentWasm } from '../instrument.js';
import { createWasmFilter, wasmOptions } from '../settings.js';
import type { Instances } from './instances.js';
import type { ModuleFiles } from './module-files.js';
import { findCaller } from './stack.js';

/** Programs often compile the same bytes once for each test. */
const REMEMBERED_MODULES = 16;

export class Coverer {
  private readonly settings: Settings;
  private readonly files: ModuleFiles;
  private readonly instances: Instances;
  private readonly warn: Warn;
  private readonly remembered = new Map<string, Uint8Array | undefined>();

  constructor(settings: Settings, files: ModuleFiles, instances: Instances, warn: Warn) {
    this.settings = settings;
    this.files = files;
    this.instances = instances;
    this.warn = warn;
  }

  /** Undefined for bytes that stay as they are. Never throws: a module that cannot be covered is named. */
  cover(bytes: Uint8Array, caller = findCaller()): Uint8Array | undefined {
    // Node has modules of its own, such as its HTTP parser. Invalid bytes get the engine's own error.
    if (caller.startsWith('node:internal/deps/') || !isValid(bytes)) return undefined;
    const hash = createHash('sha256').update(bytes).digest('hex');
    if (this.remembered.has(hash)) return this.remembered.get(hash);
    let file: string | undefined;
    let covered: Uint8Array | undefined;
    try {
      file = this.choosePath(bytes, caller, hash);
      if (file === undefined) return undefined;
      covered = this.instrument(bytes, file);
    } catch (error) {
      this.report(error as Error, file);
    }
    if (this.remembered.size >= REMEMBERED_MODULES)
      this.remembered.delete(this.remembered.keys().next().value!);
    this.remembered.set(hash, covered);
    return covered;
  }

  /** Undefined for a module without code, and for one that a package embeds, as many tools do. */
  private choosePath(bytes: Uint8Array, caller: string, hash: string): string | undefined {
    const sections = readSections(moduleInput(bytes, 'A module'), 'A module');
    if (!sections.some(({ id }) => id === SectionId.Code)) return undefined;
    const file = this.files.amongFilesRead(bytes) ?? this.files.inTheProject(bytes);
    if (file !== undefined || /[\\/]node_modules[\\/]/.test(caller)) return file;
    return join(this.settings.root, `wasm-${hash.slice(0, 8)}.wasm`);
  }

  private instrument(original: Uint8Array, file: string): Uint8Array | undefined {
    const { settings } = this;
    const options = { ...wasmOptions(settings, file), filter: createWasmFilter(settings) };
    const { bytes, plan, warnings } = instrumentWasm(original, options);
    for (const warning of warnings) this.warn(warning);
    if (plan.files.length === 0) return undefined;
    if (!hasPlan(settings.dataDir, plan.id)) savePlan(settings.dataDir, plan);
    this.instances.register(plan.id, plan.probes);
    return plan.probes > 0 ? bytes : undefined;
  }

  private report(error: Error, file = 'A module'): void {
    if (!(error instanceof MincovError)) {
      this.warn({ code: 'not-instrumented', message: `${file} ran without coverage: ${error.message}.` });
    } else if (error.code !== 'already-instrumented') {
      this.warn({ code: error.code, message: `${error.message} The module ran without coverage.` });
    }
  }
}
