/** A loader built on `node:vm`, such as jiti, runs files past every load hook. They are named. */
import { existsSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import vm from 'node:vm';
import type { Settings } from '../../config/settings.js';
import { toProjectPath } from '../../data/paths.js';
import type { Warn } from '../../errors.js';
import { isInstrumented } from '../../js/options.js';
import { isOutsideChange } from '../../subset/select.js';
import type { Coverer } from '../shared/cover-file.js';
import { withRealBuiltins } from '../shared/real-builtins.js';
import { leaveTrace } from '../shared/traces.js';
import { before } from '../shared/wrap.js';
import { callersOf } from './call-stack.js';

/** Where each function takes its options. */
const EVALUATORS = { runInThisContext: 1, runInContext: 2, runInNewContext: 2, compileFunction: 2 };
const PACKAGE = /.*node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/;

export function nameEvaluatedFiles(
  { root, dataDir, subset }: Settings,
  { wants }: Coverer,
  warn: Warn,
): void {
  const seen = new Set<string>();
  const look = (text: unknown, options: unknown): void => {
    const file = typeof options === 'string' ? options : (options as vm.BaseOptions | undefined)?.filename;
    if (typeof text !== 'string' || typeof file !== 'string' || seen.has(file)) return;
    seen.add(file);
    if (isAbsolute(file) && wants(file) && !isInstrumented(text)) withRealBuiltins(() => name(file));
  };
  const name = (file: string): void => {
    const path = toProjectPath(root, file);
    if (!existsSync(file) || isOutsideChange(subset, { path })) return;
    const caller = callersOf(look, 4).find((frame) => !/mincov-hooks|node:vm/.test(frame));
    const loader = PACKAGE.exec(caller ?? '')?.[1];
    // These have their own reasons to leave a file without probes.
    const runner = /jest|vite/.exec(loader ?? '')?.[0];
    if (runner) return leaveTrace(dataDir, { runner: runner === 'jest' ? 'Jest' : 'Vitest' });
    const message =
      `${path} ran without coverage: ${loader ?? 'the program'} evaluated it with node:vm. ` +
      'Load it with require or import, or run a copy made by `mincov instrument`.';
    warn({ code: 'evaluated-file', message });
  };

  for (const [method, at] of Object.entries(EVALUATORS))
    before(vm, method, (...args) => look(args[0], args[at]));
  vm.Script = vm.Script.prototype.constructor = new Proxy(vm.Script, {
    construct: (Script, args, newTarget) => (
      look(args[0], args[1]),
      Reflect.construct(Script, args, newTarget)
    ),
  });
}
