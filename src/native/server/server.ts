/**
 * Starting Node and warming up the rewriter take longer than compiling a small file. So for the length of a
 * command, workers stay ready: one for each compile that the build runs at once.
 */
import { type ChildProcess, spawn } from 'node:child_process';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { buildOnce } from '../build-once.js';
import { programPath } from '../programs.js';

export interface Server {
  /** The variables by which the wrappers find it. */
  env: Record<string, string>;
  stop(): void;
}

/** The most that the address of a Unix socket holds. */
const MAX_SOCKET_PATH = 107;

/** `folder` must be private. Undefined if there can be no server, which only makes the build slower. */
export function startServer(clang: string, folder: string): Server | undefined {
  const socket = join(folder, 'socket');
  const client = buildClient(clang, folder);
  if (!client || Buffer.byteLength(socket) > MAX_SOCKET_PATH) return undefined;
  const [all, idle] = [new Set<ChildProcess>(), new Set<ChildProcess>()];

  const startWorker = (): ChildProcess => {
    const { NODE_OPTIONS: _options, NODE_EXTRA_CA_CERTS: _certificates, ...env } = process.env;
    const worker = spawn(process.execPath, [programPath('worker')], {
      env,
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    const forget = (): void => void [all.delete(worker), idle.delete(worker)];
    all.add(worker);
    return worker
      .on('message', () => idle.add(worker))
      .on('error', forget)
      .on('exit', forget);
  };
  const server = createServer({ pauseOnConnect: true }, (connection) => {
    const [worker = startWorker()] = idle;
    idle.delete(worker);
    if (worker.connected) worker.send('request', connection, (error) => error && connection.destroy());
    else connection.destroy();
  });
  server
    .on('error', () => {})
    .listen(socket)
    .unref();
  return {
    env: { MINCOV_CLIENT: client, MINCOV_SERVER: socket },
    stop() {
      server.close();
      for (const worker of all) worker.kill();
    },
  };
}

function buildClient(clang: string, folder: string): string | undefined {
  try {
    return buildOnce([clang, '-w'], [join(import.meta.dirname, 'client.c')], () => folder);
  } catch {
    return undefined;
  }
}
