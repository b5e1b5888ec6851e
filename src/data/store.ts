/** The data folder: `plans/<id>.json`, `hits/<name>.json`, `warnings/<hash>.json` and more. */
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { MincovError, type Warning } from '../errors.js';
import type { Snapshot } from '../runtime/registry.js';
import { cannotRead, cannotWrite, errorCode } from './file-errors.js';
import { checkFormat, HITS_FORMAT, parseJson, WARNING_FORMAT } from './formats.js';
import { hashSource } from './hash.js';
import { type Plan, PLAN_FORMAT } from './plan.js';
import { fromStoredPlan, isWholePlan, type StoredPlan, toStoredPlan } from './stored-plan.js';

/** Matches what a writer that was killed leaves behind. */
export const DRAFT_NAME = /\.\d+-[a-z\d]+\.draft$/;

/** A plan's last key is a hash of the bytes before it, which shows damage without parsing. */
const SEAL = /^,"seal":"[0-9a-f]{16}"\}$/;
const SEAL_LENGTH = ',"seal":""}'.length + 16;

let drafts = 0;

/** Readers see the old content or the new, never a part. Creates the folder if it is missing. */
export function writeAtomically(file: string, content: string | Uint8Array): void {
  // Threads share a process id, containers repeat them, and tests often replace `Math.random`.
  const draft = `${file}.${process.pid}-${process.hrtime.bigint().toString(36)}${drafts++}.draft`;
  try {
    writeDraft(draft, content);
    replace(draft, file);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft, { force: true });
    throw cannotWrite(file, error);
  }
}

function writeDraft(draft: string, content: string | Uint8Array): void {
  try {
    writeFileSync(draft, content);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw error;
    mkdirSync(dirname(draft), { recursive: true });
    writeFileSync(draft, content);
  }
}

/** Windows refuses for a moment while another process has the target open. */
function replace(draft: string, file: string): void {
  for (let waits = process.platform === 'win32' ? 20 : 0; ; waits--) {
    try {
      return renameSync(draft, file);
    } catch (error) {
      if (waits === 0 || !['EPERM', 'EACCES', 'EBUSY'].includes(errorCode(error) ?? '')) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 25);
    }
  }
}

/** Ids come from the network too, so nothing else may become part of a path. */
export function isPlanId(id: string): boolean {
  return /^[0-9a-f]{20}$/.test(id);
}

export function planFile(dataDir: string, id: string): string {
  return join(dataDir, 'plans', `${id}.json`);
}

/** Plans may hold source text, so a new data folder hides itself from Git. */
export function createDataFolder(dataDir: string): void {
  if (!existsSync(dataDir)) writeAtomically(join(dataDir, '.gitignore'), '*\n');
}

export function savePlan(dataDir: string, plan: Plan): void {
  saveStoredPlan(dataDir, toStoredPlan(plan));
}

export function saveStoredPlan(dataDir: string, plan: StoredPlan): void {
  createDataFolder(dataDir);
  const body = JSON.stringify(plan).slice(0, -1);
  writeAtomically(planFile(dataDir, plan.id), body + sealFor(body));
}

function sealFor(body: string | Uint8Array): string {
  return `,"seal":"${createHash('sha256').update(body).digest('hex').slice(0, 16)}"}`;
}

/** Undefined for a plan with no seal: one of version 0.1.0, or one that was cut short. */
function isSealIntact(bytes: Buffer): boolean | undefined {
  const seal = bytes.subarray(-SEAL_LENGTH).toString();
  return SEAL.test(seal) ? seal === sealFor(bytes.subarray(0, -SEAL_LENGTH)) : undefined;
}

/** Whether there is a file for the plan, whole or not. */
export function hasPlanFile(dataDir: string, id: string): boolean {
  return isPlanId(id) && existsSync(planFile(dataDir, id));
}

/** False for a damaged plan too, so that the caller writes it again. */
export function hasPlan(dataDir: string, id: string): boolean {
  try {
    if (!hasPlanFile(dataDir, id)) return false;
    return isSealIntact(readFileSync(planFile(dataDir, id))) ?? loadStoredPlan(dataDir, id) !== undefined;
  } catch {
    return false;
  }
}

/** Undefined if there is no such plan. Throws a `MincovError` for a file that holds none. */
export function loadPlan(dataDir: string, id: string): Plan | undefined {
  const stored = loadStoredPlan(dataDir, id);
  return stored && fromStoredPlan(stored);
}

export function loadStoredPlan(dataDir: string, id: string): StoredPlan | undefined {
  if (!isPlanId(id)) return undefined;
  const file = planFile(dataDir, id);
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR') return undefined;
    throw cannotRead(file, error);
  }
  const json = parseJson(bytes.toString(), file);
  const { seal: _, ...plan } = checkFormat<StoredPlan & { seal?: string }>(json, PLAN_FORMAT, file);
  if (plan.id !== id || isSealIntact(bytes) === false || !isWholePlan(plan))
    throw new MincovError('bad-data', `${file} is a damaged plan.`);
  return plan;
}

/** Replaces the hits saved under this name, which must be unique to the writer and fit in a file name. */
export function saveHits(dataDir: string, name: string, snapshot: Snapshot): void {
  const { format: _, version, ...rest } = snapshot;
  // Cleaning knows our files by their first key.
  const json = JSON.stringify({ format: HITS_FORMAT, version, ...rest });
  createDataFolder(dataDir);
  writeAtomically(join(dataDir, 'hits', `${name}.json`), `${json}\n`);
}

/** Keeps a warning for the report, which shows it once however many processes saved it. */
export function saveWarning(dataDir: string, { code, message }: Warning): void {
  const file = join(dataDir, 'warnings', `${hashSource(code + message)}.json`);
  if (existsSync(file)) return;
  createDataFolder(dataDir);
  writeAtomically(file, JSON.stringify({ format: WARNING_FORMAT, version: 1, code, message }));
}
