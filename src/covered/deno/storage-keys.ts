/** The keys under which messages wait in `localStorage`. The process id tells two runs apart. */
export function requestKey(pid: number, thread: string): string {
  return `mincov:${pid}:${thread}`;
}

export function replyKey(request: string): string {
  return `reply-${request}`;
}
