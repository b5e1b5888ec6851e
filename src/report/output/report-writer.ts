/** Stands in for Istanbul's file writer, which makes a system call per line and leaves half files behind. */
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { ContentWriter, FileWriter } from 'istanbul-lib-report';
import { writeAtomically } from '../../data/store.js';
import { finishPage } from './html-pages.js';

/** `original` is Istanbul's own writer, which knows whether the terminal takes colours. */
export function createWriter(folder: string, original: FileWriter): FileWriter {
  const writer = {
    baseDir: folder,
    writerForDir: (subfolder: string) => createWriter(resolve(folder, subfolder), original),
    copyFile(source: string, target: string, header = '') {
      writeAtomically(resolve(folder, target), Buffer.concat([Buffer.from(header), readFileSync(source)]));
    },
    writeFile(name: string | null): ContentWriter {
      if (name === null || name === '-') return original.writeFile(name);
      const file = resolve(folder, name);
      return buffered((text) => writeAtomically(file, file.endsWith('.html') ? finishPage(text) : text));
    },
  };
  return writer as unknown as FileWriter;
}

function buffered(save: (text: string) => void): ContentWriter {
  let text = '';
  const writer = {
    write: (part: string) => void (text += part),
    println: (line: string) => void (text += `${line}\n`),
    colorize: (part: string) => part,
    close: () => save(text),
  };
  return writer as unknown as ContentWriter;
}
