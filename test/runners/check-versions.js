/**
 * Runs every scenario under the versions that the tests only sample.
 * Usage: node --test test/runners/check-versions.js
 */
import { test } from 'node:test';
import { jestScenarios } from './scenarios/jest.js';
import { vitestScenarios } from './scenarios/vitest.js';
import { jest29, vitest3, vitest5 } from './versions.js';

const VERSIONS = [
  ['Jest 29', jest29, jestScenarios],
  ['Vitest 3', vitest3, vitestScenarios],
  ['Vitest 5', vitest5, vitestScenarios],
];

for (const [version, install, scenarios] of VERSIONS) {
  for (const [name, check] of Object.entries(scenarios)) test(`${version}: ${name}`, () => check(install()));
}
