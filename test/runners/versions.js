import { installNode, installPackages } from '../support/packages.js';
import { jestRunner } from './scenarios/jest.js';
import { vitestRunner } from './scenarios/vitest.js';

export const jest29 = () =>
  jestRunner(installPackages(['jest@29', 'ts-jest@29', 'typescript@5.9', 'babel-plugin-preval@5']));
export const vitest3 = () => vitestRunner(3, installPackages(['vitest@3', '@vitest/coverage-istanbul@3']));
export const vitest5 = () =>
  vitestRunner(5, installPackages(['vitest@5', '@vitest/coverage-istanbul@5', 'vite@8']), installNode(24));
