import { startSending } from 'mincov/runtime';

const sender = startSending({ url: import.meta.env.VITE_RECEIVER });

function factors(count) {
  const found = [];
  for (let prime = 2; prime * prime <= count; prime++) {
    while (count % prime === 0) {
      found.push(prime);
      count /= prime;
    }
  }
  if (count > 1 || found.length === 0) {
    found.push(count);
  }
  return found;
}

addEventListener('message', ({ data }) => {
  postMessage(factors(data));
  // A worker is not told when its page goes away.
  sender.flush();
});
