import { closeSync, fsyncSync, mkdirSync, openSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

/** Has the form of the data folder's other drafts, so that cleaning knows it. */
export const draftOf = (file: string) => `${file}.0-0.draft`;

/** When this returns, the file holds `content` even if the machine loses power; until then, what it held. */
export function writeDurably(file: string, content: string): void {
  const draft = draftOf(file);
  mkdirSync(dirname(file), { recursive: true });
  writeAndSync(draft, 'w', content);
  renameSync(draft, file);
  // Windows cannot open a folder.
  if (process.platform !== 'win32') writeAndSync(dirname(file), 'r');
}

function writeAndSync(path: string, flags: string, content?: string): void {
  const descriptor = openSync(path, flags);
  try {
    if (content !== undefined) writeFileSync(descriptor, content);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
