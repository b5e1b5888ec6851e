import type { CoverageMap } from 'istanbul-lib-coverage';
import type { Rejection } from '../../config/file-filter.js';
import type { StoredHits } from '../../data/hits.js';
import type { Warning } from '../../errors.js';

export interface Coverage {
  /** Istanbul's map, by the absolute path of each source. Every count is 0 or 1. */
  map: CoverageMap;
  /** The text of the sources that plans hold, which may be nowhere on disk. */
  texts: Map<string, string>;
  /** How many probes the files that ran had, and for how many items they answered. */
  probes: number;
  items: number;
  /** The sources that are left out because they changed after the run. */
  edited: string[];
  /** The warnings that mean that something is missing from `map`. Any of them fails a threshold. */
  gaps?: Warning[];
  /** Whether `map` holds only the items of the change that `diff` names. */
  isOfChange?: boolean;
}

/** What the command line needs besides. */
export interface DetailedCoverage extends Coverage {
  /** Whether anything in the map ran. */
  hasHits: boolean;
  /** The hash of each source, where it is known. */
  hashes: Map<string, string | undefined>;
  /** The sources that the settings leave out, and why. */
  filtered: Map<string, Rejection>;
  /** The plans that `all` added. */
  unloaded: StoredHits[];
  /** Why it could not add others. */
  unplanned: Warning[];
}
