import { expect, test } from 'vitest';
import { ago } from './ago';

test('the first minute is now', () => {
  expect(ago(59)).toBe('just now');
});

test('minutes are rounded down', () => {
  expect(ago(179)).toBe('2 minutes ago');
});
