/** Tells whether a source is still the text that a view describes. */
import { hashSource } from '../../data/hash.js';
import { readTextIfPresent } from '../../data/text.js';
import { answerItems } from './answers.js';
import type { View } from './views.js';

export interface CheckedSource {
  /** The views that describe the source as it is now. */
  current: View[];
  /** Whether a view with hits was left out. */
  lostHits: boolean;
  /** Whether the text is neither on disk nor in a plan. */
  isMissing: boolean;
  hash?: string;
}

/** The views are all of one source. */
export function checkSource(views: View[]): CheckedSource {
  const text = currentText(views);
  const hashes = views.map(expectedHash);
  const known = new Set(hashes.filter((hash) => hash !== undefined));
  // With no file to decide between versions, the views count only if they agree.
  const hash = text === undefined ? (known.size === 1 ? [...known][0] : undefined) : hashSource(text);
  const isCurrent = (view: View, index: number): boolean =>
    hashes[index] === undefined ? text === undefined || fits(view, text) : hashes[index] === hash;
  const current = views.filter(isCurrent);
  return {
    current,
    lostHits: views.some((view) => !view.isIdle && !current.includes(view)),
    isMissing: text === undefined && views.every((view) => (view.text ?? view.sourceContent) === undefined),
    hash,
  };
}

/** Undefined if no file can be compared, as with the listing of a binary. */
function currentText(views: View[]): string | undefined {
  if (views.some(({ text, sourceHash }) => text !== undefined && sourceHash === undefined)) return undefined;
  const onDisk = readTextIfPresent(views[0].path);
  const overwritten = views.find(({ text, planId }) => text !== undefined && onDisk?.includes(planId));
  return overwritten?.text ?? onDisk;
}

function expectedHash({ text, sourceHash, sourceContent }: View): string | undefined {
  if (text !== undefined) return hashSource(text);
  return sourceHash ?? (sourceContent === undefined ? undefined : hashSource(sourceContent));
}

/** Other tools store no hash. All that can be seen is a statement that lies beyond the text. */
function fits(view: View, text: string): boolean {
  const lines = text.split(/\r\n?|[\n\u2028\u2029]/);
  return answerItems(view.items, view.facts).statements.every(
    ({ loc }) => loc[1] <= (lines[loc[0] - 1]?.length ?? -2) + 1,
  );
}
