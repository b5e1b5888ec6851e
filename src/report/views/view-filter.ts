/** Which views are reported. */
import { createRejecter, type Rejection } from '../../config/file-filter.js';
import type { Settings } from '../../config/settings.js';
import type { View } from './views.js';

/** Sources that only a source map can name. */
const COMPILED_TO_SCRIPT = ['.vue', '.svelte', '.astro', '.marko', '.coffee', '.civet', '.mdx'];

export function createViewRejecter(settings: Settings): (view: View) => Rejection | undefined {
  // A planned file was chosen when it was instrumented, so only the patterns can still leave it out.
  const rejectPlanned = createRejecter({
    ...settings,
    extensions: [],
    excludeNodeModules: false,
    allowExternal: true,
  });
  const extensions = settings.extensions.length > 0 ? [...settings.extensions, ...COMPILED_TO_SCRIPT] : [];
  const rejectSource = createRejecter({ ...settings, extensions });
  return ({ path, loadedPath }) =>
    path !== loadedPath && settings.excludeAfterRemap ? rejectSource(path) : rejectPlanned(loadedPath);
}
