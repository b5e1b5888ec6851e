import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';

const FILES = { '/': ['index.html', 'text/html'], '/greet.js': ['greet.js', 'text/javascript'] };

createServer((request, response) => {
  const { pathname, searchParams } = new URL(request.url, 'http://localhost');
  if (pathname === '/greeting') return response.end(`Hello, ${searchParams.get('name')}!`);
  if (pathname === '/health') {
    return response.end('ok');
  }
  const [name, type] = FILES[pathname] ?? FILES['/'];
  response.setHeader('content-type', type);
  return response.end(readFileSync(new URL(`public/${name}`, import.meta.url)));
}).listen(process.env.PORT, '127.0.0.1');
