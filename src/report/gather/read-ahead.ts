/**
 * mincov is idle while its command runs. Once a process of that has saved hits, their plans can be loaded and
 * mapped to their sources, which is most of the work of a report.
 */
import { join } from 'node:path';
import { listDataFiles } from '../../data/data-folder.js';
import { remapAhead } from '../../data/source-maps/remap.js';
import { loadStoredPlan } from '../../data/store.js';
import type { StoredPlan } from '../../data/stored-plan.js';
import { readText } from '../../data/text.js';

const PAUSE_MS = 250;
/** Later processes mostly run the same files, and listing a crowded folder again and again would cost more. */
const MOST_FILES = 200;

/** The result stops the reading, and gives the plans so far, by id. */
export function readAhead(dataDir: string): () => Map<string, StoredPlan> {
  const plans = new Map<string, StoredPlan>();
  const steps = loadPlans(dataDir, plans);
  let timer: NodeJS.Timeout | undefined;
  // One plan a turn, so that signals and the command's end are not kept waiting.
  const step = (): void => {
    const { done, value: pause } = steps.next();
    if (!done) timer = setTimeout(step, pause).unref();
  };
  step();
  return () => (clearTimeout(timer), plans);
}

/** Yields how long to wait. It gives up at any fault, which the report will meet too, and can name. */
function* loadPlans(dataDir: string, plans: Map<string, StoredPlan>): Generator<number, void> {
  const seen = new Set<string>();
  try {
    while (seen.size < MOST_FILES) {
      yield PAUSE_MS;
      const fresh = [...listDataFiles(join(dataDir, 'hits'))].filter((file) => !seen.has(file));
      for (const file of fresh.slice(0, MOST_FILES)) {
        seen.add(file);
        for (const id of file.endsWith('.json') ? Object.keys(JSON.parse(readText(file)).hits) : []) {
          const plan = plans.has(id) ? undefined : loadStoredPlan(dataDir, id);
          if (!plan) continue;
          plans.set(id, plan);
          remapAhead(plan);
          yield 0;
        }
      }
    }
  } catch {
    return;
  }
}
