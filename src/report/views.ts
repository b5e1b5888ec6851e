/** A *view* is what one plan says about one source file. A source loaded in several ways has several. */
import { resolve } from 'node:path';
import type { PlanHits } from '../data/hits.js';
import { isImported } from '../data/import-istanbul.js';
import { isForeignDrive } from '../data/paths.js';
import { evaluateFacts } from '../graph/rules.js';
import { answerItems, type Answers } from './answers.js';
import { remapAnswers } from './remap.js';

export interface View {
  /** The source, as an absolute path. */
  path: string;
  /** The file that was instrumented: the source itself, or code generated from it. */
  loadedPath: string;
  planId: string;
  answers: Answers;
  /** Whether the items were found in the source itself, so that they are all there and exactly placed. */
  isDirect: boolean;
  /** Whether no probe of the plan fired. */
  isIdle: boolean;
  /** What the source was when the plan was made, as far as that is known. */
  sourceHash?: string;
  sourceContent?: string;
  /** The text of a source that is not on disk, or was instrumented in place. */
  text?: string;
}

export function viewsOf({ plan, fired }: PlanHits, root: string): View[] {
  const facts = evaluateFacts(plan, fired);
  const isIdle = !facts.includes(1);
  return plan.files.flatMap((file): View[] => {
    const { sourceMap, sourceHash, text } = file;
    const loadedPath = isForeignDrive(file.path) ? file.path : resolve(root, file.path);
    const answers = answerItems(file, facts);
    if (!sourceMap) {
      return [
        {
          path: loadedPath,
          loadedPath,
          answers,
          isDirect: !isImported(plan),
          planId: plan.id,
          isIdle,
          sourceHash,
          text,
        },
      ];
    }
    return Array.from(remapAnswers(answers, sourceMap), ([index, mapped]) => {
      const path = resolve(loadedPath, '..', sourceMap.sources[index]!);
      return {
        path,
        loadedPath,
        answers: mapped,
        isDirect: false,
        planId: plan.id,
        isIdle,
        sourceHash: path === loadedPath ? sourceHash : undefined,
        sourceContent: sourceMap.sourcesContent?.[index] ?? undefined,
      };
    });
  });
}
