import { startSending } from 'mincov/runtime';
import { ordinal, parseCount } from './numbers.ts';

startSending({ url: import.meta.env.VITE_RECEIVER });

const tools = {
  ordinal,
  roman: async (count) => (await import('./roman.js')).roman(count),
  duration: async (count) => (await import('./duration.js')).duration(count),
  factors: factorInWorker,
};

let worker;

function factorInWorker(count) {
  worker ??= new Worker(new URL('./factors.js', import.meta.url), { type: 'module' });
  worker.postMessage(count);
  return new Promise((resolve) => {
    worker.addEventListener('message', ({ data }) => resolve(data.join(' × ')), { once: true });
  });
}

async function show(tool) {
  const output = document.querySelector('output');
  try {
    const count = parseCount(document.querySelector('input').value);
    output.textContent = await tool(count);
  } catch (error) {
    output.textContent = error.message;
  }
}

for (const button of document.querySelectorAll('button')) {
  button.addEventListener('click', () => show(tools[button.id]));
}
