/** Leaves out of a report what a subset did not measure, or what a change does not touch, and says so. */
import type { FileCoverage } from 'istanbul-lib-coverage';
import { toProjectPath } from '../../data/paths.js';
import type { StoredPlan } from '../../data/stored-plan.js';
import { count, listSome } from '../../data/text.js';
import type { Warning } from '../../errors.js';
import { isChanged, startLines } from '../../subset/select.js';
import type { Change, LineRange } from '../../subset/subset.js';
import { coverageFromAnswers, coverageOf } from '../istanbul/by-source.js';
import { countAnswers, measuredOnly, placeAnswers } from '../views/answers.js';
import { mergeViews } from '../views/merge-views.js';
import type { View } from '../views/views.js';
import { Scope } from './scope.js';

export class MeasuredPart {
  readonly #root: string;
  readonly #change: Change | undefined;
  readonly #scope: Scope;
  /** The sources that lack an answer which this report would show. */
  readonly #lacking: string[] = [];
  #lacksForChange = false;

  constructor(root: string, change: Change | undefined) {
    this.#root = root;
    this.#change = change;
    this.#scope = new Scope(root);
  }

  notePlan(plan: StoredPlan): void {
    this.#scope.add(plan);
  }

  includes(file: string): boolean {
    return !this.#change || this.#rangesOf(file) !== undefined;
  }

  /** Whether a file with no hits is known not to have run. */
  knowsIdle(file: string): boolean {
    if (this.#scope.watched(file)) return true;
    if (this.#change) this.#lacking.push(file);
    return false;
  }

  /** Undefined if no item remains. */
  coverageOf(file: string, views: View[]): FileCoverage | undefined {
    if (!this.#change && views.every(({ subset }) => !subset)) return coverageOf(views, file);
    const answers = mergeViews(views);
    const ranges = this.#rangesOf(file);
    let wanted = 0;
    for (const [place, outcome] of placeAnswers(answers)) {
      if (!ranges || isChanged(ranges, startLines(place))) wanted++;
      else outcome.ran = undefined;
    }
    const measured = countAnswers(measuredOnly(answers));
    if (measured < wanted) {
      this.#lacking.push(file);
      this.#lacksForChange ||= views.some(({ subset }) => subset === 'change');
    }
    return measured > 0 ? coverageFromAnswers(answers, file) : undefined;
  }

  warning(): Warning | undefined {
    const lacking = this.#lacking.map((file) => toProjectPath(this.#root, file)).sort();
    const files = `${count(lacking.length, 'file')} (${listSome(lacking)})`;
    // Objects that a build found up to date still have the probes of an earlier run.
    if (lacking.length > 0 && (this.#change || (this.#lacksForChange && !this.#scope.hasChangeRun))) {
      const cause = `The probes of ${files} were placed for another --diff or --only-uncovered`;
      return { code: 'stale-subset', message: `${cause}, so some items are left out. Build and run again.` };
    }
    const rest = 'What was not measured is left out.';
    if (!this.#change && this.#scope.isOfChangesOnly)
      return { code: 'partly-measured', message: `This data is of a run with --diff. ${rest}` };
    if (lacking.length === 0) return undefined;
    const remedy = 'For all items, merge in the data of a full run.';
    return { code: 'partly-measured', message: `Only a part of ${files} had probes. ${rest} ${remedy}` };
  }

  #rangesOf(file: string): LineRange[] | undefined {
    const path = toProjectPath(this.#root, file);
    return this.#change && Object.hasOwn(this.#change.files, path) ? this.#change.files[path] : undefined;
  }
}
