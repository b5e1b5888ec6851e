/** The line of a thread that has the mailbox's files open. */
import { Buffer } from 'node:buffer';
import fs from 'node:fs';
import { type Line, OPEN_MARK, REPLIES, REQUESTS } from './protocol.js';
import { poll, threadName } from './waiting.js';

const { constants, fstatSync, openSync, readSync, writeSync } = fs;
const { parse, stringify } = JSON;

/** A huge file may take long, and a mincov that was killed never answers. */
const PATIENCE_MS = 60_000;

/** Undefined if the run is over. */
export function openMailboxLine(folder: string): Line | undefined {
  try {
    const requests = openSync(`${folder}/${REQUESTS.name}`, constants.O_WRONLY | constants.O_APPEND);
    return mailboxLine(requests, openSync(`${folder}/${REPLIES.name}`, 'r'));
  } catch {
    return undefined;
  }
}

/** Undefined if the descriptors have not come down to this thread, or the run is over. */
export function inheritMailboxLine(): Line | undefined {
  try {
    return mailboxLine(REQUESTS.descriptor, REPLIES.descriptor);
  } catch {
    return undefined;
  }
}

function mailboxLine(requests: number, replies: number): Line | undefined {
  if (read(replies, 0, OPEN_MARK.length).toString() !== OPEN_MARK) return undefined;
  let asked = 0;
  let isBroken = false;
  const attempt = <T>(work: () => T): T | undefined => {
    try {
      return isBroken ? undefined : work();
    } catch {
      isBroken = true;
      return undefined;
    }
  };
  // The first line break ends whatever a writer that was killed has left.
  const send = (message: object): void => void writeSync(requests, `\n${stringify(message)}\n`);
  return {
    tell: (notice) => attempt(() => send(notice)),
    ask: (question) =>
      attempt(() => {
        const id = `${threadName}/${asked++}`;
        const findReply = followReplies(replies, id);
        send({ ...question, id });
        return parse(poll(PATIENCE_MS, findReply)!);
      }),
  };
}

/** Returns a function that looks through what has been added. It throws once the mailbox is closed. */
function followReplies(replies: number, id: string): () => string | undefined {
  let seen = fstatSync(replies).size - 1;
  return () => {
    const { size } = fstatSync(replies);
    if (size < OPEN_MARK.length) throw new Error('The mailbox is closed.');
    const added = read(replies, seen, size - seen);
    const [start, lastEnd] = [added.indexOf(`\n${id} `), added.lastIndexOf('\n')];
    if (start < 0 || start === lastEnd) return void (seen += lastEnd < 0 ? 0 : lastEnd);
    const [, offset, length] = added.toString('utf8', start, added.indexOf('\n', start + 1)).split(' ');
    return read(replies, Number(offset), Number(length)).toString();
  };
}

function read(descriptor: number, offset: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  return bytes.subarray(0, readSync(descriptor, bytes, 0, length, offset));
}
