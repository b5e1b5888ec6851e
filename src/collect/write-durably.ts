import { mkdir, open, rename } from 'node:fs/promises';
import { dirname } from 'node:path';

/** Has the form of the data folder's other drafts, so that cleaning knows it. */
export const draftOf = (file: string) => `${file}.0-0.draft`;

/** Once this resolves, the file holds `content` even if the machine loses power; until then, what it held. */
export async function writeDurably(file: string, content: string): Promise<void> {
  const draft = draftOf(file);
  await mkdir(dirname(file), { recursive: true });
  await writeAndSync(draft, 'w', content);
  await rename(draft, file);
  // Windows cannot open a folder.
  if (process.platform !== 'win32') await writeAndSync(dirname(file), 'r');
}

async function writeAndSync(path: string, flags: string, content?: string): Promise<void> {
  const handle = await open(path, flags);
  try {
    if (content !== undefined) await handle.writeFile(content);
    await handle.sync();
  } finally {
    await handle.close();
  }
}
