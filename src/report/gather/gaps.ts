/** A *gap* is a warning that means that coverage is missing from the report, so no threshold may pass. */
import { posix } from 'node:path';
import type { Warning } from '../../errors.js';
import type { Change } from '../../subset/subset.js';

/** Each of these names the one source that it is about. */
const OF_A_SOURCE = [
  'parse-error',
  'too-large',
  'too-deep',
  'no-source-map',
  'not-instrumented',
  'native-not-probed',
  'native-unknown-ir',
];

const OF_THE_DATA = [
  'bad-data',
  'newer-data',
  'missing-plan',
  'homeless-data',
  'unreadable',
  'unwritable',
  'disk-full',
  'hits-lost',
  'unsaved-end',
  'bad-wasm',
  'bad-debug-info',
  'wasm-start-failed',
  'stale-subset',
  'native-not-saved',
  'native-target',
  'plain-objects',
];

/** With a change, the troubles of other sources do not count. */
export function isGap({ code, message }: Warning, change?: Change): boolean {
  if (OF_A_SOURCE.includes(code))
    return !change || Object.keys(change.files).some((path) => message.includes(posix.parse(path).name));
  // A stray file in the data folder hides nothing, unless it stands where hits or a plan should.
  if (code === 'foreign-data') return /[\\/](hits|plans)[\\/][^\\/]+ (holds|is) /.test(message);
  return OF_THE_DATA.includes(code);
}
