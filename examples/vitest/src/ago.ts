/** How long ago something happened, in words. */
export function ago(seconds: number): string {
  if (seconds < 60) return 'just now';
  if (seconds >= 3600) {
    return 'over an hour ago';
  }
  const minutes = Math.floor(seconds / 60);
  return minutes === 1 ? 'a minute ago' : `${minutes} minutes ago`;
}
