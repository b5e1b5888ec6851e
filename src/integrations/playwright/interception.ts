/** Catches scripts between the server and the browser. */
import type { Browser, BrowserContext, CDPSession } from '@playwright/test';
import { BEACON_PATH } from './agent.js';
import type { PlainScripts } from './plain-scripts.js';

export interface Interception {
  agent: string;
  /** Absent outside a run of the `mincov` command. */
  scripts?: PlainScripts;
  /** Gets what an agent sent in a beacon. */
  onHits(json: string): void;
}

interface Paused {
  requestId: string;
  resourceType: string;
  request: { url: string; headers: Record<string, string>; postData?: string };
  responseStatusCode?: number;
  responseHeaders?: { name: string; value: string }[];
}

/** They describe the bytes that the server sent. */
const STALE_HEADER = /^content-(length|encoding)$/i;
/** A hashbang and directives count only at the very start. */
const PROLOGUE = /^\uFEFF?(?:#!.*\n)?(?:(?:\s|\/\/.*\n|\/\*(?:(?!\*\/)[^])*\*\/)*(['"])use \w+\1;?)?/;

/** Chromium lets us in below Playwright's routes, so that tests' own routes and the cache work as they did. */
export async function interceptInChromium(browser: Browser, interception: Interception): Promise<void> {
  const session = await browser.newBrowserCDPSession();
  session.on('Fetch.requestPaused', (paused) => {
    const pass = (): unknown => session.send('Fetch.continueRequest', { requestId: paused.requestId });
    // A request may be cancelled, and its page closed, at any time.
    answer(session, paused, interception)
      .then((isAnswered) => isAnswered || pass(), pass)
      .catch(() => {});
  });
  const types = interception.scripts ? (['Other', 'Script'] as const) : (['Other'] as const);
  const responses = types.map((resourceType) => ({ resourceType, requestStage: 'Response' as const }));
  await session.send('Fetch.enable', { patterns: [{ urlPattern: `*${BEACON_PATH}` }, ...responses] });
}

/** Returns false for a response that stays as it is. */
async function answer(
  session: CDPSession,
  paused: Paused,
  { agent, scripts, onHits }: Interception,
): Promise<boolean> {
  const { requestId, request, responseStatusCode, responseHeaders = [] } = paused;
  if (request.url.endsWith(BEACON_PATH)) {
    if (request.postData) onHits(request.postData);
    await session.send('Fetch.fulfillRequest', { requestId, responseCode: 204 });
    return true;
  }
  const isWorker = startsWorker(paused);
  const mayCover = responseStatusCode === 200 && isScript(paused) && scripts?.mayCover(request.url);
  if (!mayCover && !isWorker) return false;
  const { body, base64Encoded } = await session.send('Fetch.getResponseBody', { requestId });
  const original = Buffer.from(body, base64Encoded ? 'base64' : 'utf8');
  const covered = mayCover ? await scripts!.cover(request.url, original) : undefined;
  const bytes = covered === undefined ? original : Buffer.from(covered);
  await session.send('Fetch.fulfillRequest', {
    requestId,
    responseCode: 200,
    responseHeaders: responseHeaders.filter(({ name }) => !STALE_HEADER.test(name)),
    body: (isWorker ? withAgent(bytes, agent) : bytes).toString('base64'),
  });
  return true;
}

function isScript({ resourceType, responseHeaders = [] }: Paused): boolean {
  const type = responseHeaders.find(({ name }) => name.toLowerCase() === 'content-type')?.value ?? '';
  return resourceType === 'Script' || /(java|ecma)script/i.test(type);
}

/** A worker's imports name their origin, and a prefetch its purpose. */
function startsWorker(paused: Paused): boolean {
  const isOther = Object.keys(paused.request.headers).some((name) => /^origin$|purpose$/i.test(name));
  return paused.resourceType === 'Other' && paused.responseStatusCode === 200 && isScript(paused) && !isOther;
}

function withAgent(script: Buffer, agent: string): Buffer {
  const prologue = Buffer.byteLength(PROLOGUE.exec(script.toString())![0]);
  return Buffer.concat([script.subarray(0, prologue), Buffer.from(`;${agent}`), script.subarray(prologue)]);
}

/** In other browsers. A test's own route comes first, and reaches this one only through `fallback`. */
export async function interceptWithRoutes(context: BrowserContext, scripts: PlainScripts): Promise<void> {
  await context.route(
    (url) => url.protocol.startsWith('http') && scripts.mayCover(url.href),
    async (route, request) => {
      const rewrite = async (): Promise<void> => {
        const response = await route.fetch();
        const body = await scripts.cover(request.url(), await response.body());
        await route.fulfill({ response, body });
      };
      const handled = request.resourceType() === 'script' ? rewrite() : route.fallback();
      await handled.catch(() => route.fallback()).catch(() => {});
    },
  );
}
