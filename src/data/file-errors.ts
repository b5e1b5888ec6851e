import { MincovError } from '../errors.js';

const CAUSES: Record<string, string> = {
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the file system is read-only',
  ENOENT: 'it does not exist',
  ENOTDIR: 'a part of its path is a file, not a folder',
  EEXIST: 'a part of its path is a file, not a folder',
  EISDIR: 'it is a folder',
  ENAMETOOLONG: 'its name is too long',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'it would pass the limit on file size',
};

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Why a file operation failed, in words that fit after a colon. */
export function describeCause(error: unknown): string {
  return CAUSES[errorCode(error) ?? ''] ?? (error as Error).message;
}

export function cannotWrite(file: string, error: unknown): MincovError {
  const isFull = ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(errorCode(error) ?? '');
  const remedy = isFull ? 'Free some space' : 'Make the place writable';
  return new MincovError(
    isFull ? 'disk-full' : 'unwritable',
    `Cannot write ${file}: ${describeCause(error)}. ${remedy}, or choose another folder.`,
    { cause: error },
  );
}

export function cannotRead(file: string, error: unknown): MincovError {
  return new MincovError('unreadable', `Cannot read ${file}: ${describeCause(error)}.`, { cause: error });
}
