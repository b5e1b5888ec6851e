import { commonest } from './ranking.ts';

Deno.test('the commonest word comes first', () => {
  const [first] = commonest('one two two', 1);
  if (first !== 'two') throw new Error(`Got ${first}`);
});
