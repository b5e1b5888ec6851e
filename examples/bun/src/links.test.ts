import { expect, test } from 'bun:test';
import { createHandler } from './links.ts';

const post = (body: string) => new Request('http://localhost/', { method: 'POST', body });

test('a short link leads to its address', async () => {
  const handle = createHandler();
  const path = await (await handle(post('https://example.com/long'))).text();
  const response = await handle(new Request(`http://localhost${path}`));
  expect(response.headers.get('location')).toBe('https://example.com/long');
});

test('anything but an address is refused', async () => {
  expect((await createHandler()(post('hello'))).status).toBe(400);
});
