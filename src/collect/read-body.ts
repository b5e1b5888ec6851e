import type { IncomingMessage } from 'node:http';
import { Refusal } from './refusal.js';

export interface BodyLimits {
  /** In bytes. */
  maxBody: number;
  /** In milliseconds. */
  timeout: number;
}

const tooLarge = (maxBody: number) =>
  new Refusal(
    413,
    'body-too-large',
    `The body is larger than ${maxBody} bytes. Raise --max-body if it is a snapshot.`,
  );

const tooSlow = (timeout: number) =>
  new Refusal(
    408,
    'body-too-slow',
    `The body took longer than ${timeout / 1000} s to arrive. Raise --timeout for slow networks.`,
  );

/** Refuses as soon as a limit is known to be passed. Resolves to nothing if the sender goes away. */
export function readBody(
  request: IncomingMessage,
  { maxBody, timeout }: BodyLimits,
): Promise<Buffer | undefined> {
  if (Number(request.headers['content-length']) > maxBody) return Promise.reject(tooLarge(maxBody));
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const timer = setTimeout(() => refuse(tooSlow(timeout)), timeout);

    function refuse(refusal: Refusal): void {
      clearTimeout(timer);
      request.off('data', keep);
      chunks.length = 0;
      reject(refusal);
    }

    function keep(chunk: Buffer): void {
      size += chunk.length;
      if (size > maxBody) refuse(tooLarge(maxBody));
      else chunks.push(chunk);
    }

    function finish(body?: Buffer): void {
      clearTimeout(timer);
      resolve(body);
    }

    request.on('data', keep);
    request.on('end', () => finish(Buffer.concat(chunks)));
    request.on('error', () => finish());
  });
}
