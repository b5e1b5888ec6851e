import { test } from 'node:test';
import { checkExample } from './scenarios/examples.js';
import { jestRunner, jestScenarios } from './scenarios/jest.js';
import { vitestRunner, vitestScenarios } from './scenarios/vitest.js';

for (const [name, check] of Object.entries(jestScenarios)) test(`Jest: ${name}`, () => check(jestRunner()));
for (const [name, check] of Object.entries(vitestScenarios))
  test(`Vitest: ${name}`, () => check(vitestRunner(4)));
for (const name of ['jest', 'vitest']) test(`the example for ${name}`, () => checkExample(name, {}));
