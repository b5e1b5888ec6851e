/** Reads unified diffs, as Git and diff write them: which lines of each file were added or edited. */
import { MincovError } from '../../errors.js';

/** The text of each added line, by its number in the new file. */
export type AddedLines = Map<number, string>;

export interface Patch {
  /** By the path after `+++`, with any prefix such as `b/`. */
  files: Map<string, AddedLines>;
  deletesFiles: boolean;
}

const HUNK = /^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@/;
const NO_FILE = '/dev/null';

/** One file's part of one commit. */
interface Edit {
  added: AddedLines;
  /** By their numbers in the old file, in order. */
  removed: number[];
}

/** A series of commits, as `git format-patch` gives, adds up to one change. `name` is for messages. */
export function parsePatch(text: string, name: string): Patch {
  const lines = text
    .split(text.trimEnd().includes('\n') ? '\n' : '\r')
    .map((line) => line.replace(/\r+$/, ''));
  const patch: Patch = { files: new Map(), deletesFiles: false };
  for (let at = 0; at < lines.length; at++) {
    if (lines[at].startsWith('@@'))
      throw badPatch(name, at, 'this hunk is of a merge, or follows no file name');
    if (lines[at].startsWith('rename to ')) rename(patch.files, lines[at - 1].slice(12), lines[at].slice(10));
    if (!lines[at].startsWith('--- ') || !lines[at + 1]?.startsWith('+++ ')) continue;
    const path = unquote(lines[++at].slice(4));
    const edit: Edit = { added: new Map(), removed: [] };
    while (HUNK.test(lines[at + 1] ?? '')) at = readHunk(lines, at + 1, edit, name);
    if (path === NO_FILE) patch.deletesFiles = true;
    else patch.files.set(path, applyEdit(patch.files.get(path) ?? new Map(), edit));
  }
  return patch;
}

/** Returns the index of the hunk's last line. Lines are counted, since an added line may look like a header. */
function readHunk(lines: string[], start: number, { added, removed }: Edit, name: string): number {
  const [, oldStart, oldCount = '1', newStart, newCount = '1'] = HUNK.exec(lines[start])!;
  let [oldLine, newLine] = [Number(oldStart), Number(newStart)];
  const [oldEnd, newEnd] = [oldLine + Number(oldCount), newLine + Number(newCount)];
  let at = start;
  while (oldLine < oldEnd || newLine < newEnd) {
    // Editors strip the space from an empty line of context.
    const mark = ++at < lines.length ? (lines[at][0] ?? ' ') : '';
    if (mark === '+') added.set(newLine++, lines[at].slice(1));
    else if (mark === '-') removed.push(oldLine++);
    else if (mark === ' ') [oldLine, newLine] = [oldLine + 1, newLine + 1];
    else if (mark !== '\\') throw badPatch(name, start, 'this hunk is cut short');
  }
  return lines[at + 1]?.startsWith('\\') ? at + 1 : at;
}

/** Moves the lines that earlier commits added to where they stand after this edit, and adds its own. */
function applyEdit(earlier: AddedLines, { added, removed }: Edit): AddedLines {
  const inserted = [...added.keys()];
  const result = new Map(added);
  let [gone, come] = [0, 0];
  for (const [line, text] of earlier) {
    while (removed[gone] < line) gone++;
    if (removed[gone] === line) continue;
    while (inserted[come] <= line - gone + come) come++;
    result.set(line - gone + come, text);
  }
  return new Map([...result].sort(([one], [other]) => one - other));
}

/** Git writes no prefix in its `rename` lines. */
function rename(files: Patch['files'], from: string, to: string): void {
  for (const prefix of ['b/', '']) {
    const added = files.get(prefix + unquote(from));
    if (added && files.delete(prefix + unquote(from))) files.set(prefix + unquote(to), added);
  }
}

const ESCAPES: Record<string, string> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

/** Git quotes unusual names as C does, with octal bytes. diff puts a tab and a date after a name. */
function unquote(header: string): string {
  const quoted = /^"((?:[^"\\]|\\.)*)"/.exec(header)?.[1];
  if (quoted === undefined) return header.split('\t')[0].trimEnd();
  const bytes = Buffer.from(quoted)
    .toString('latin1')
    .replace(/\\([0-7]{3}|.)/g, (_, code: string) =>
      code.length === 3 ? String.fromCharCode(parseInt(code, 8)) : (ESCAPES[code] ?? code),
    );
  return Buffer.from(bytes, 'latin1').toString();
}

function badPatch(name: string, index: number, cause: string): MincovError {
  return new MincovError(
    'bad-patch',
    `${name}:${index + 1}: ${cause}. Make the patch again with \`git diff\`.`,
  );
}
