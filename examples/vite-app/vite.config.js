import mincov from 'mincov/vite';
import { defineConfig } from 'vite';

const receiver = (process.env.VITE_RECEIVER ??= 'http://127.0.0.1:7357/');

const policy = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "worker-src 'self'",
  `connect-src ${receiver}`,
];

export default defineConfig({
  plugins: [mincov()],
  preview: { headers: { 'Content-Security-Policy': policy.join('; ') } },
});
