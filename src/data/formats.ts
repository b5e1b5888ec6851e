/** What every stored file has in common: JSON that opens with its `format` and `version`. */
import { MincovError } from '../errors.js';
import { PARTIAL_PLAN_VERSION, PLAN_FORMAT } from './plan.js';

export const HITS_FORMAT = 'mincov-hits';
export const WARNING_FORMAT = 'mincov-warning';
export const ORIGIN_FORMAT = 'mincov-origin';
export const SUBSET_FORMAT = 'mincov-subset';

/** As a column, stands for Istanbul's `Infinity`, the rest of the line, which JSON cannot hold. */
export const END_OF_LINE = 2 ** 30;

const NEWEST_VERSIONS = {
  [PLAN_FORMAT]: PARTIAL_PLAN_VERSION,
  [SUBSET_FORMAT]: 1,
  [HITS_FORMAT]: 1,
  [ORIGIN_FORMAT]: 1,
  [WARNING_FORMAT]: 1,
};

export type Format = keyof typeof NEWEST_VERSIONS;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function parseJson(text: string, place: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const cause = text.trim() === '' ? 'is empty' : 'is cut short, or is not JSON';
    throw new MincovError('bad-data', `${place} ${cause}.`, { cause: error });
  }
}

export function checkFormat<Stored>(value: unknown, format: Format, place: string): Stored {
  if (!isRecord(value) || value.format !== format || !Number.isInteger(value.version)) {
    throw new MincovError('foreign-data', `${place} is not in the ${format} format.`);
  }
  if ((value.version as number) > NEWEST_VERSIONS[format]) {
    throw new MincovError(
      'newer-data',
      `${place} has version ${value.version} of the ${format} format, and this mincov reads up to version ` +
        `${NEWEST_VERSIONS[format]}. Upgrade mincov to read it.`,
    );
  }
  return value as Stored;
}
