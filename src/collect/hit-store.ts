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
import { parseJson } from '../data/formats.js';
import { orInto } from '../data/hits.js';
import { decodeSnapshot, encodeSnapshot, type Hits } from '../data/snapshot.js';
import { hasPlanFile, loadPlan } from '../data/store.js';
import { MincovError, type Warn } from '../errors.js';
import { Refusal } from './refusal.js';
import { draftOf, writeDurably } from './write-durably.js';

const RECEIVER_FILE = /^collected-[0-9a-f]{16}\.json$/;
/** For more plans than this, listing the folder is quicker than looking for each. */
const LOOKUPS_PER_LISTING = 200;

export class HitStore {
  readonly #dataDir: string;
  readonly #folder: string;
  readonly #file: string;
  readonly #hits: Hits = new Map();
  readonly #probeCounts = new Map<string, number>();
  #changes = 0;
  #savedChanges = 0;
  #saving: Promise<void> | undefined;

  static async open(dataDir: string, warn: Warn): Promise<HitStore> {
    const store = new HitStore(dataDir);
    await store.#absorbEarlierFiles(warn).catch((error: unknown) => {
      throw error instanceof MincovError ? error : cannotWrite(store.#folder, error);
    });
    return store;
  }

  private constructor(dataDir: string) {
    this.#dataDir = dataDir;
    this.#folder = join(dataDir, 'hits');
    this.#file = this.#newFileName();
  }

  /**
   * Resolves once the hits are on disk, to the ids of the plans that the folder lacks, whose hits are left
   * out. If any hits contradict their plan, nothing is kept.
   */
  async add(hits: Hits): Promise<string[]> {
    this.#forgetIfRemoved();
    this.#loadProbeCounts(hits);
    const fitting: Hits = new Map();
    const unknown: string[] = [];
    for (const [id, bytes] of hits) {
      const probes = this.#probeCounts.get(id);
      if (probes === undefined) unknown.push(id);
      else if (fits(bytes, probes)) fitting.set(id, bytes);
      else throw new Refusal(422, 'hits-misfit', `The hits for plan ${id} do not fit its ${probes} probes.`);
    }
    this.#merge(fitting);
    // Hits that are not new may still be waiting to be saved, for another request.
    const needed = this.#changes;
    while (this.#savedChanges < needed) await (this.#saving ??= this.#save());
    return unknown;
  }

  #merge(hits: Hits): void {
    for (const [id, bytes] of hits) {
      const held = this.#hits.get(id);
      if (held?.length === bytes.length) {
        if (orInto(held, bytes)) this.#changes++;
      } else {
        // A copy, since a small buffer is a slice that keeps a whole pool alive.
        this.#hits.set(id, new Uint8Array(bytes));
        this.#changes++;
      }
    }
  }

  /** All the requests that arrive during one write share the next. */
  async #save(): Promise<void> {
    await nextTurn();
    const changes = this.#changes;
    try {
      await writeDurably(this.#file, `${JSON.stringify(encodeSnapshot(this.#hits))}\n`);
      this.#savedChanges = changes;
    } catch (error) {
      throw cannotWrite(this.#file, error);
    } finally {
      this.#saving = undefined;
    }
  }

  /** The file goes when the folder is cleaned, or a newer receiver absorbs it. Then no hit is old news. */
  #forgetIfRemoved(): void {
    if (this.#savedChanges < this.#changes || existsSync(this.#file)) return;
    this.#hits.clear();
    this.#probeCounts.clear();
  }

  /** Absent plans are not remembered: a build may add them, and senders could fill the memory with them. */
  #loadProbeCounts(hits: Hits): void {
    const wanted = [...hits.keys()].filter((id) => !this.#probeCounts.has(id));
    const folder = join(this.#dataDir, 'plans');
    const listed =
      wanted.length > LOOKUPS_PER_LISTING && existsSync(folder) ? new Set(readdirSync(folder)) : undefined;
    for (const id of wanted) {
      const isHeld = listed ? listed.has(`${id}.json`) : hasPlanFile(this.#dataDir, id);
      const plan = isHeld ? loadPlan(this.#dataDir, id) : undefined;
      if (plan) this.#probeCounts.set(id, plan.probes);
    }
  }

  async #absorbEarlierFiles(warn: Warn): Promise<void> {
    mkdirSync(this.#folder, { recursive: true });
    const earlier = readdirSync(this.#folder).filter((name) => RECEIVER_FILE.test(name));
    const absorbed = earlier.flatMap((name) => this.#absorb(join(this.#folder, name), warn));
    // Saving even when there is nothing shows at once whether the folder can be written.
    await this.#save();
    for (const file of absorbed) rmSync(file, { force: true });
  }

  /** Renames before reading, so that what a receiver that still runs writes afterwards is not deleted. */
  #absorb(file: string, warn: Warn): string[] {
    const claimed = this.#newFileName();
    try {
      renameSync(file, claimed);
      this.#merge(decodeSnapshot(parseJson(readFileSync(claimed, 'utf8'), claimed), claimed));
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
