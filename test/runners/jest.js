import { join } from 'node:path';
import { JEST, readItems, run } from './project.js';

export function jestConfig(config) {
  return { 'jest.config.cjs': `module.exports = ${JSON.stringify(config)};` };
}

export function jestCommand(root, flags = []) {
  return [
    JEST,
    '--coverage',
    '--coverageReporters=json',
    '--collectCoverageFrom=src/**',
    `--cacheDirectory=${join(root, 'node_modules/.cache/jest')}`,
    ...(flags.length > 0 ? flags : ['--runInBand']),
  ];
}

export function itemsOf(root, flags, options) {
  run(root, jestCommand(root, flags), options);
  return readItems(root);
}

export const JEST_PACKAGES = [
  'ts-jest@29',
  '@swc/jest@0.2',
  '@swc/core@1',
  'jest@30',
  'jest-environment-jsdom@30',
  'typescript@5.9',
  '@babel/preset-env@7',
  '@babel/preset-typescript@7',
  '@babel/preset-flow@7',
];
