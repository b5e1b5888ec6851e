import type { DATA_OPTIONS, FILTER_OPTIONS, INSTRUMENT_OPTIONS } from '../../config/options.js';
import type { Values } from '../../config/option.js';

/** Named like the flags, in camel case. They override the project's config file. */
export type PluginOptions = Values<typeof DATA_OPTIONS & typeof FILTER_OPTIONS & typeof INSTRUMENT_OPTIONS>;
