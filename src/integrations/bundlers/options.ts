import type { Values } from '../../config/option.js';
import type * as options from '../../config/options.js';

/** Named like the flags, in camel case. They override the project's config file. */
export type PluginOptions = Values<
  typeof options.DATA_OPTIONS &
    typeof options.FILTER_OPTIONS &
    typeof options.INSTRUMENT_OPTIONS &
    typeof options.UNCOVERED_OPTIONS &
    typeof options.PAGE_OPTIONS
>;
