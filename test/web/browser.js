import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from 'playwright-core';

export const executablePath = process.env.MINCOV_TEST_CHROMIUM ?? '/usr/bin/chromium';

export const launchChromium = () => chromium.launch({ executablePath });

const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.wasm': 'application/wasm',
};

/** Serves a folder on loopback until the end of the test. Returns the origin. */
export async function serve(test, folder, headers = {}) {
  const server = createServer((request, response) => {
    const file = join(
      folder,
      new URL(request.url, 'http://localhost').pathname.replace(/\/$/, '/index.html'),
    );
    if (!existsSync(file)) return void response.writeHead(204).end();
    response
      .writeHead(200, { 'content-type': TYPES[extname(file)] ?? 'text/plain', ...headers })
      .end(readFileSync(file));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  test.after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** A new page, and the list that its uncaught errors and policy violations go to. */
export async function openPage(test, browser) {
  const context = await browser.newContext();
  test.after(() => context.close());
  const page = await context.newPage();
  const problems = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on(
    'console',
    (message) => /Content.Security.Policy/.test(message.text()) && problems.push(message.text()),
  );
  return { page, problems };
}

/** Tries an assertion until it holds: nothing tells when a page that is gone has finished sending. */
export async function eventually(check) {
  for (let tries = 20; ; tries--) {
    try {
      return check();
    } catch (error) {
      if (tries === 0) throw error;
      await sleep(250);
    }
  }
}
