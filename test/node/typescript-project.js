import assert from 'node:assert/strict';

/** Prints `4 shapes.ts:14`: an area, and the place where an error was made. */
export function typescriptFiles(type, extension = '.ts') {
  return {
    'package.json': JSON.stringify({ type }),
    'src/main.ts': `import { area, fail } from './shapes${extension}';
      console.log(area({ side: 2 }), /shapes\\.ts:\\d+/.exec(fail().stack!)![0]);`,
    'src/shapes.ts': `export interface Shape {
        side?: number;
        radius?: number;
      }

      export function area(shape: Shape): number {
        if (shape.side) {
          return shape.side ** 2;
        }
        return Math.PI * shape.radius! ** 2; // never
      }

      export function fail(): Error {
        return new Error('made here');
      }`,
  };
}

/** A compiler's helpers must not appear as the user's functions or branches. */
export function assertOwnItems(report) {
  const { fnMap, b } = report['src/shapes.ts'];
  assert.deepEqual(
    Object.values(fnMap).map(({ name }) => name),
    ['area', 'fail'],
  );
  assert.deepEqual(Object.values(b), [[1, 0]]);
}
