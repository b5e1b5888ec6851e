export function parseCount(text: string): number {
  const count = Number(text);
  if (!Number.isSafeInteger(count) || count < 1) {
    throw new RangeError('Enter a whole number from 1 up.');
  }
  return count;
}

export function ordinal(count: number): string {
  const isTeen = count % 100 > 10 && count % 100 < 14;
  switch (isTeen ? 0 : count % 10) {
    case 1:
      return `${count}st`;
    case 2:
      return `${count}nd`;
    case 3:
      return `${count}rd`;
    default:
      return `${count}th`;
  }
}

// Nothing imports this, so the build leaves it out. The report still lists it.
export function abbreviate(count: number): string {
  if (count < 1000) return String(count);
  return `${Math.round(count / 1000)}k`;
}
