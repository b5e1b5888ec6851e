/** Who may send: the origin allow-list and the token. */
import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { Refusal } from './refusal.js';

const LOOPBACK_ORIGIN = /^https?:\/\/(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/;

/** An empty list stands for pages served from this machine. Only browsers name an origin. */
export function checkOrigin(origin: string, allowed: readonly string[]): void {
  if (
    allowed.length === 0 ? LOOPBACK_ORIGIN.test(origin) : allowed.includes(origin) || allowed.includes('*')
  ) {
    return;
  }
  const shown = JSON.stringify(origin.slice(0, 100));
  throw new Refusal(403, 'origin-refused', `The origin ${shown} is not allowed. Name it with --origin.`);
}

const digest = (text: string) => createHash('sha256').update(text).digest();

/** `navigator.sendBeacon` cannot set a header, so the query may carry the token too. */
function offeredToken({ headers, url = '' }: IncomingMessage): string {
  const bearer = /^Bearer +(.*)$/i.exec(headers.authorization ?? '');
  return bearer?.[1] ?? new URLSearchParams(url.split('?')[1]).get('token') ?? '';
}

export function checkToken(request: IncomingMessage, token: string): void {
  if (timingSafeEqual(digest(offeredToken(request)), digest(token))) return;
  throw new Refusal(
    401,
    'token-refused',
    'The token is missing or wrong. Send it as "Authorization: Bearer <token>".',
  );
}
