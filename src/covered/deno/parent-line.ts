/** The line of a worker that may not open the mailbox. Its parent passes its messages on. */
import { Buffer } from 'node:buffer';
import { watchCell } from '../served/bell.js';
import { isNotice, type Line, type Notice, type Question } from '../served/protocol.js';
import type { Thread } from '../served/thread.js';
import { poll } from '../served/waiting.js';

const { load, notify, store } = Atomics;
const { parse, stringify } = JSON;

/** Shared memory that only grows: the number of bytes written, and then lines of JSON. */
type Tape = SharedArrayBuffer;

export interface Channel {
  up: Tape;
  down: Tape;
}

/** Address space, not memory. */
const MOST_BYTES = 2 ** 28;
const HEADER = 4;
/** A parent that is blocked until this worker has started would otherwise wait for ever. */
const TAKING_PATIENCE_MS = 5000;
const ANSWER_PATIENCE_MS = 60_000;

export function parentLine({ up, down }: Channel): Line {
  const takeLines = readTape(down);
  const lines: string[] = [];
  let isDeaf = false;
  const nextLine = (patienceMs: number): string | undefined =>
    poll(patienceMs, () => (lines.push(...takeLines()), lines.shift()));
  return {
    tell: (notice) => append(up, notice),
    ask(question) {
      if (isDeaf) return undefined;
      append(up, question);
      const answer = nextLine(TAKING_PATIENCE_MS) && nextLine(ANSWER_PATIENCE_MS);
      isDeaf = answer === undefined;
      return (answer && parse(answer)) ?? undefined;
    },
  };
}

/** The parent's side. */
export function serveWorker(thread: Thread): Channel {
  const [up, down] = [createTape(), createTape()];
  const takeLines = readTape(up);
  const relay = (): void => {
    for (const line of takeLines()) {
      const message: Question | Notice = parse(line);
      if (isNotice(message)) {
        thread.line.tell(message);
      } else {
        append(down, 'taken');
        append(down, thread.line.ask(message) ?? null);
      }
    }
  };
  thread.relays.add(relay);
  watchCell(lengthOf(up), 0, relay);
  return { up, down };
}

function createTape(): Tape {
  return Reflect.construct(SharedArrayBuffer, [HEADER, { maxByteLength: MOST_BYTES }]);
}

function lengthOf(tape: Tape): Int32Array {
  return new Int32Array(tape, 0, 1);
}

/** On a full tape the message is lost, as when the other side has gone. */
function append(tape: Tape, message: unknown): void {
  const bytes = Buffer.from(`${stringify(message)}\n`);
  const start = HEADER + load(lengthOf(tape), 0);
  if (start + bytes.length > MOST_BYTES) return;
  Reflect.get(tape, 'grow').call(tape, start + bytes.length);
  new Uint8Array(tape, start, bytes.length).set(bytes);
  store(lengthOf(tape), 0, start + bytes.length - HEADER);
  notify(lengthOf(tape), 0);
}

/** Returns the function that gives the lines added since its last call. */
function readTape(tape: Tape): () => string[] {
  let seen = 0;
  return () => {
    const start = seen;
    seen = load(lengthOf(tape), 0);
    const added = Buffer.from(new Uint8Array(tape, HEADER + start, seen - start));
    return added.toString().split('\n').slice(0, -1);
  };
}
