import { readInputSourceMap } from '../data/source-maps/input-source-map.js';
import { isOutsideChange } from '../subset/select.js';

/** Whether a change touches neither the file, whose project path is `path`, nor the sources that it was built from. */
export function isUntouched(
  subset: string | undefined,
  path: string,
  file: string,
  text: () => string,
): boolean {
  return (
    isOutsideChange(subset, { path }) &&
    isOutsideChange(subset, { path, sourceMap: readInputSourceMap(text(), file) })
  );
}
