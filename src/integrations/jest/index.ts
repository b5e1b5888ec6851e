/** `mincov/jest`: a transformer for Jest's `transform` option. */
import type { AsyncTransformer, TransformerFactory } from '@jest/transform';
import { createTransformer } from './transformer.js';

export type { TransformerOptions } from './options.js';

export default { createTransformer } as TransformerFactory<AsyncTransformer>;
