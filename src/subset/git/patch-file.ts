/** A patch file in place of a ref. It must describe the files as they are now. */
import { resolve } from 'node:path';
import { readText, readTextIfPresent } from '../../data/text.js';
import { MincovError } from '../../errors.js';
import { type AddedLines, parsePatch } from './patch.js';

// oxlint-disable-next-line no-control-regex -- the colours of `git diff --color`
const COLOUR = /\x1b\[[\d;]*m/g;

/** By absolute path. The patch's paths may start from any of `folders`, with or without a prefix. */
export function readPatchFile(file: string, folders: string[]): Map<string, AddedLines> {
  const raw = readText(file);
  const text = raw.search(COLOUR) === 0 ? raw.replace(COLOUR, '') : raw;
  if (text.trim() !== '' && !/^(diff --git |\+\+\+ )/m.test(text)) {
    const message = `${file} is neither a Git ref nor a unified diff. Make a patch with \`git diff\` or \`diff -u\`.`;
    throw new MincovError('bad-patch', message);
  }
  const entries = [...parsePatch(text, file).files].filter(([, added]) => added.size > 0);
  const readings = [1, 0].flatMap((stripped) =>
    folders.map((folder) => {
      const locate = (path: string): string => resolve(folder, path.split('/').slice(stripped).join('/'));
      const files = new Map(entries.map(([path, added]) => [locate(path), added]));
      return { files, misfits: [...files].flatMap(([path, added]) => findMisfit(path, added) ?? []) };
    }),
  );
  const missing = ({ misfits }: (typeof readings)[number]): number =>
    misfits.filter(({ line }) => !line).length;
  const [best] = readings.sort((a, b) => missing(a) - missing(b) || a.misfits.length - b.misfits.length);
  if (best.misfits.length === 0) return best.files;
  const [{ path, line }] = best.misfits;
  const cause = line ? `line ${line} of ${path} is not the line that it adds` : `${path} is not there`;
  throw new MincovError(
    'bad-patch',
    `${file} does not describe these files: ${cause}. Apply the patch, or make it again.`,
  );
}

/** A misfit with no line is a missing file. */
function findMisfit(path: string, added: AddedLines): { path: string; line?: number } | undefined {
  const lines = readTextIfPresent(path)?.split('\n');
  if (!lines) return { path };
  // Saving a patch may change its white space, and its encoding.
  const essence = (text: string | undefined): string | undefined => text?.replace(/[^!->@-~]/g, '');
  for (const [line, text] of added) if (essence(lines[line - 1]) !== essence(text)) return { path, line };
  return undefined;
}
