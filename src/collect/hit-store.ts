/**
 * The OR of all that a receiver has accepted, in memory and in one file of the data folder.
 *
 * Each receiver writes a file of its own, so several can share a folder without a lock. On starting, it
 * folds the files of earlier receivers into its own, so restarts add no storage.
 */
import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { cannotWrite, errorCode } from '../data/file-errors.js';
import { hasPlan, loadPlan } from '../data/store.js';
import { MincovError, type Warn } from '../errors.js';
import { formatSnapshot, type Hits, parseSnapshot } from './parse-snapshot.js';
import { Refusal } from './refusal.js';
import { draftOf, writeDurably } from './write-durably.js';

const RECEIVER_FILE = /^collected-[0-9a-f]{16}\.json$/;

export class HitStore {
  readonly #dataDir: string;
  readonly #folder: string;
  readonly #file: string;
  readonly #hits: Hits = new Map();
  readonly #probeCounts = new Map<string, number>();
  #unsaved = false;
  #saving: Promise<void> | undefined;

  constructor(dataDir: string, warn: Warn) {
    this.#dataDir = dataDir;
    this.#folder = join(dataDir, 'hits');
    this.#file = this.#newFileName();
    try {
      this.#absorbEarlierFiles(warn);
    } catch (error) {
      throw error instanceof MincovError ? error : cannotWrite(this.#folder, error);
    }
  }

  /**
   * Resolves once the hits are on disk, to the ids of the plans that the folder lacks, whose hits are left
   * out. If any hits contradict their plan, nothing is kept.
   */
  async add(hits: Hits): Promise<string[]> {
    this.#forgetIfRemoved();
    const fitting: Hits = new Map();
    const unknown: string[] = [];
    for (const [id, bytes] of hits) {
      const probes = this.#probeCount(id);
      if (probes === undefined) unknown.push(id);
      else if (fits(bytes, probes)) fitting.set(id, bytes);
      else throw new Refusal(422, 'hits-misfit', `The hits for plan ${id} do not fit its ${probes} probes.`);
    }
    this.#merge(fitting);
    // Hits that are not new may still be waiting to be saved, for another request.
    if (this.#unsaved) await (this.#saving ??= this.#saveSoon());
    return unknown;
  }

  #merge(hits: Hits): void {
    for (const [id, bytes] of hits) {
      const held = this.#hits.get(id);
      if (held?.length === bytes.length) {
        if (orInto(held, bytes)) this.#unsaved = true;
      } else {
        // A copy, since a small buffer is a slice that keeps a whole pool alive.
        this.#hits.set(id, Buffer.from(new Uint8Array(bytes).buffer));
        this.#unsaved = true;
      }
    }
  }

  /** All the requests of one turn of the event loop share a write. */
  async #saveSoon(): Promise<void> {
    await nextTurn();
    this.#saving = undefined;
    this.#save();
  }

  #save(): void {
    try {
      writeDurably(this.#file, formatSnapshot(this.#hits));
    } catch (error) {
      throw cannotWrite(this.#file, error);
    }
    this.#unsaved = false;
  }

  /** The file goes when the folder is cleaned, or a newer receiver absorbs it. Then no hit is old news. */
  #forgetIfRemoved(): void {
    if (this.#unsaved || existsSync(this.#file)) return;
    this.#hits.clear();
    this.#probeCounts.clear();
  }

  /** Absent plans are not remembered: a build may add them, and senders could fill the memory with them. */
  #probeCount(id: string): number | undefined {
    if (!this.#probeCounts.has(id) && hasPlan(this.#dataDir, id)) {
      const plan = loadPlan(this.#dataDir, id);
      if (plan) this.#probeCounts.set(id, plan.probes);
    }
    return this.#probeCounts.get(id);
  }

  #absorbEarlierFiles(warn: Warn): void {
    mkdirSync(this.#folder, { recursive: true });
    const earlier = readdirSync(this.#folder).filter((name) => RECEIVER_FILE.test(name));
    const absorbed = earlier.flatMap((name) => this.#absorb(join(this.#folder, name), warn));
    // Saving even when there is nothing shows at once whether the folder can be written.
    this.#save();
    for (const file of absorbed) rmSync(file, { force: true });
  }

  /** Renames before reading, so that what a receiver that still runs writes afterwards is not deleted. */
  #absorb(file: string, warn: Warn): string[] {
    const claimed = this.#newFileName();
    try {
      renameSync(file, claimed);
      this.#merge(parseSnapshot(readFileSync(claimed, 'utf8'), claimed));
      return [claimed, draftOf(file)];
    } catch (error) {
      if (error instanceof MincovError)
        warn({ code: error.code, message: `${error.message} It is left as it is.` });
      else if (errorCode(error) !== 'ENOENT') throw error;
      return [];
    }
  }

  #newFileName(): string {
    return join(this.#folder, `collected-${randomBytes(8).toString('hex')}.json`);
  }
}

function fits(bytes: Uint8Array, probes: number): boolean {
  const spareBits = probes % 8 === 0 ? 0 : bytes[probes >> 3] >> (probes % 8);
  return bytes.length === Math.ceil(probes / 8) && spareBits === 0;
}

/** Returns whether that set any bit. */
function orInto(target: Uint8Array, source: Uint8Array): boolean {
  let fresh = 0;
  for (let at = 0; at < source.length; at++) {
    fresh |= source[at] & ~target[at];
    target[at] |= source[at];
  }
  return fresh !== 0;
}
