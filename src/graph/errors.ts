import type { Counterexample } from './graph.js';

export type GraphErrorCode =
  | 'bad-graph'
  | 'bad-option'
  | 'bad-probes'
  | 'bad-plan'
  | 'bad-hits'
  | 'too-large'
  | 'impossible';

export class GraphError extends Error {
  override name = 'GraphError';
  readonly code: GraphErrorCode;
  /** With `impossible`: two sets of runs that cover the same blocks and different edges. */
  declare readonly counterexample?: Counterexample;
  /** With `bad-graph`: where the fault is, such as `['edges', 3]`. */
  declare readonly path?: (string | number)[];

  constructor(code: GraphErrorCode, message: string, details?: Pick<GraphError, 'counterexample' | 'path'>) {
    super(message);
    this.code = code;
    Object.assign(this, details);
  }
}

const SHOWN_CHARACTERS = 60;

/** Any value, short enough for a message. */
export function show(value: unknown): string {
  let text: string;
  try {
    text = typeof value === 'object' || typeof value === 'string' ? JSON.stringify(value) : String(value);
  } catch {
    text = 'an object';
  }
  return text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}…` : text;
}
