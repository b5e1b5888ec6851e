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
  readonly counterexample?: Counterexample;

  constructor(code: GraphErrorCode, message: string, counterexample?: Counterexample) {
    super(message);
    this.code = code;
    if (counterexample) this.counterexample = counterexample;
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
