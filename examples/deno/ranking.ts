import { countWords } from './words.ts';

export function commonest(text: string, limit = 3): string[] {
  if (limit < 1) {
    throw new RangeError(`Cannot list ${limit} words`);
  }
  const ranked = [...countWords(text)].sort(([, one], [, other]) => other - one);
  return ranked.slice(0, limit).map(([word]) => word);
}
