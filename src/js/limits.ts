import { MincovError } from '../errors.js';

export const MAX_SOURCE_LENGTH = 32 * 1024 * 1024;

export function refuseTooLarge(source: string, path: string): void {
  if (source.length <= MAX_SOURCE_LENGTH) return;
  const limit = `${MAX_SOURCE_LENGTH / 1024 / 1024} MB`;
  throw new MincovError(
    'too-large',
    `${path}: the file is over the limit of ${limit}. Split it, or exclude it.`,
  );
}

export function tooDeep(path: string, cause?: unknown): MincovError {
  const message = `${path}: the code is nested too deeply to instrument. Flatten it, or exclude the file.`;
  return new MincovError('too-deep', message, { cause });
}
