/** A *view* is what one plan says about one source file. A source loaded in several ways has several. */
import { posix, resolve } from 'node:path';
import type { StoredHits } from '../../data/hits.js';
import { isForeignDrive } from '../../data/paths.js';
import type { StoredItems, StoredPlan } from '../../data/stored-plan.js';
import { evaluateFacts } from '../../graph/rules.js';
import { remap } from '../../data/source-maps/remap.js';

export interface View {
  /** The source, as an absolute path. */
  path: string;
  /** The file that was instrumented: the source itself, or code generated from it. */
  loadedPath: string;
  planId: string;
  items: StoredItems;
  /** 1 for each of the items' facts that holds. */
  facts: Uint8Array;
  /** Whether the items were found in the source itself, so that they are all there and exactly placed. */
  isDirect: boolean;
  /** Whether no probe of the plan fired. */
  isIdle: boolean;
  /** Whether the probes are in an object file, which only a new build changes. */
  isNative?: boolean;
  /** The kind of subset that the plan was made for, if any. */
  subset?: StoredPlan['subset'];
  /** What the source was when the plan was made, as far as that is known. */
  sourceHash?: string;
  sourceContent?: string;
  /** The text of a source that is not on disk, or was instrumented in place. */
  text?: string;
}

export function viewsOf({ plan, fired }: StoredHits, root: string): View[] {
  if (plan.isScope || plan.tooling) return [];
  const facts = evaluateFacts(plan, fired);
  const isIdle = !facts.includes(1);
  return plan.files.flatMap((file): View[] => {
    const { sourceMap, sourceHash, text } = file;
    const planned = posix.normalize(file.path);
    const loadedPath = isForeignDrive(planned) ? planned : resolve(root, planned);
    const common = { loadedPath, planId: plan.id, isIdle, subset: plan.subset, isNative: 'builtIn' in plan };
    if (!sourceMap) {
      return [
        { ...common, path: loadedPath, items: file, facts, isDirect: !plan.imported, sourceHash, text },
      ];
    }
    const remapping = remap(file);
    const sourceFacts = remapping.translate(facts);
    return Array.from(remapping.bySource, ([index, items]) => {
      const path = resolve(loadedPath, '..', sourceMap.sources[index]!);
      return {
        ...common,
        path,
        items,
        facts: sourceFacts,
        isDirect: false,
        sourceHash: path === loadedPath ? sourceHash : undefined,
        sourceContent: sourceMap.sourcesContent?.[index] ?? undefined,
      };
    });
  });
}
