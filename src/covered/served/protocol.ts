/**
 * Bun and Deno are *served*: mincov's own process instruments their files and saves their hits, since a
 * Deno program may be allowed to do neither. They talk through the *mailbox*, a folder with two files.
 *
 * - Every thread appends its messages to `requests`, one line of JSON each.
 * - mincov appends to `replies`: a line of JSON, and then the line `<id> <offset> <length>`, which points
 *   at it. So a module's code is written once, however many threads load it.
 */
import type { SourceType } from '../../js/options.js';

/** The command inherits both files. Node closes the low descriptors for its children, but not these. */
export const REQUESTS = { name: 'requests', descriptor: 98 };
export const REPLIES = { name: 'replies', descriptor: 99 };

/** Opens `replies` for as long as mincov answers. */
export const OPEN_MARK = 'mincov-mailbox 1\n';

/** What the settings of a command gain. */
export interface MailboxSettings {
  mailbox?: string;
  /** The folder that must come first on `PATH` in a Bun project. */
  bunShim?: string;
}

export interface Hello {
  kind: 'hello';
  pid: number;
  /** Present under Deno. */
  deno?: { execPath: string; cwd: string };
}

export interface Welcome {
  /** What puts a child that has an empty environment into this run. */
  variables: Record<string, string>;
  /** Holds the variable that lets Deno use the descriptors. */
  envFile: string;
  flushInterval: number;
  /** False if no file in node_modules counts, so that nobody need ask. */
  mayWantPackages: boolean;
  /** Whether Deno has run preloads of the program before mincov's. */
  followsPreloads: boolean;
}

export interface Load {
  kind: 'load';
  file: string;
  /** Of the text that the loader gave. Only a thread that has a file's text gets its code. */
  hash: string;
  /** Present under Deno. */
  deno?: { execPath: string; isCompiled: boolean };
  sourceType?: SourceType;
  /** Sent only on demand. */
  text?: string;
}

/** Empty if the file runs as it is. */
export interface Loaded {
  code?: string;
  needsText?: boolean;
}

export interface Hits {
  kind: 'hits';
  thread: string;
  pid: number;
  /** For messages, such as "A Bun worker". */
  label: string;
  /** Those of a `Snapshot` that have changed. */
  hits: Record<string, string>;
  /** Whether the thread expects to end now. */
  isLast: boolean;
}

/** Files that ran, or will run, without coverage. Those that count are named in a warning. */
export interface Missed {
  kind: 'missed';
  files: string[];
  cause: string;
}

export type Question = Hello | Load;
export type Notice = Hits | Missed;
export type AnswerTo<Q extends Question> = Q extends Hello ? Welcome : Loaded;

export function isNotice(message: Question | Notice): message is Notice {
  return message.kind === 'hits' || message.kind === 'missed';
}

/** A thread's connection with mincov. Neither method throws. */
export interface Line {
  /** Blocks. Undefined if no answer comes. */
  ask<Q extends Question>(question: Q): AnswerTo<Q> | undefined;
  tell(notice: Notice): void;
}

const { imul } = Math;

/** Two rounds of FNV-1a. `node:crypto` would take Deno longer to load than this takes to run. */
export function hashText(text: string): string {
  let [forward, backward] = [0x811c9dc5, 0x811c9dc5];
  const start = text.startsWith('\uFEFF') ? 1 : 0;
  for (let up = start, down = text.length - 1; down >= start; up++, down--) {
    forward = imul(forward ^ text.charCodeAt(up), 0x01000193);
    backward = imul(backward ^ text.charCodeAt(down), 0x01000193);
  }
  return `${text.length - start}:${forward}:${backward}`;
}

const MAP_COMMENT = '//# sourceMappingURL=data:application/json;base64,';

/** Deno's compiler ends each text with its map. */
export function splitCompiled(text: string): [code: string, base64Map: string] {
  const at = text.lastIndexOf(MAP_COMMENT);
  return at < 0 ? [text, ''] : [text.slice(0, at), text.slice(at + MAP_COMMENT.length)];
}

export function joinCompiled(code: string, base64Map: string): string {
  return code + MAP_COMMENT + base64Map;
}
