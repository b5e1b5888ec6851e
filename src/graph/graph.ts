export interface Graph {
  /** The number of blocks; they are numbered from 0. */
  blocks: number;
  edges: readonly (readonly [from: number, to: number])[];
  /** Defaults to 0. */
  entry?: number;
  /** Further blocks where a run may end. */
  exits?: readonly number[];
}
