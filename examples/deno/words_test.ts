import { countWords } from './words.ts';

Deno.test('case does not matter', () => {
  const count = countWords('Tea, tea and TEA').get('tea');
  if (count !== 3) throw new Error(`Counted ${count}`);
});
