/** A machine's speed drifts within seconds, so contenders stay alive in processes of their own, and take short turns. */
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

/** Starts a script of this folder that calls `serve`. */
export async function startContender(script, args, options) {
  const child = fork(fileURLToPath(new URL(script, import.meta.url)), args, options);
  const died = once(child, 'exit').then(([status]) => {
    if (status !== 0) throw new Error(`${script} ${args.join(' ')} failed`);
  });
  const reply = async () => (await Promise.race([once(child, 'message'), died]))[0];
  await reply();
  return {
    ask(request) {
      child.send(request);
      return reply();
    },
    stop() {
      child.disconnect();
      return died;
    },
  };
}

/** `answers` has a function for each request. */
export function serve(answers) {
  process.on('message', (request) => process.send(answers[request]()));
  process.send('ready');
}
