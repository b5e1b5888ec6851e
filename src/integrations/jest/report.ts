/** What `mincov/jest` changes in Jest's own report. */
import { createRequire } from 'node:module';
import { relative, resolve } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { CoverageMap } from 'istanbul-lib-coverage';
import type picomatch from 'picomatch';
import { toProjectPath } from '../../data/paths.js';
import { formatWarning } from '../../errors.js';
import { showFunctionsAlone } from '../../report/output/functions-only.js';
import { describeUnmeasured, hasItems, mayHoldItems, NOTHING_TO_MEASURE } from '../runner-options.js';
import { changesOf, forgetChanges } from './change.js';
import type { CoverageReporter, Reporters } from './coverage-reporter.js';
import type { MarkedCoverage } from './sandbox.js';

const require = createRequire(import.meta.url);

interface Run {
  /** The files that could not be compiled or instrumented. */
  unmeasured: string[];
  /** With `diff`, the files of the change. */
  changed?: Set<string>;
}

const runs = new WeakMap<CoverageReporter, Run>();

export function amendReport({ CoverageReporter: { prototype } }: Reporters): void {
  const { _addUntestedFiles: addUntested, _getCoverageResult: getResult, _checkThreshold: check } = prototype;

  // If the change cannot be read, this fails each test file before it runs.
  prototype.onTestStart = ({ context }) => void changesOf(context.config);

  prototype._addUntestedFiles = async function (contexts) {
    const changes = [...contexts].flatMap(({ config }) => changesOf(config));
    const changed = changes.length > 0 ? new Set(changes.flatMap(({ files }) => [...files])) : undefined;
    if (changed)
      collectFrom(
        this,
        changes.flatMap(({ sources }) => sources),
      );
    const failed = await watchFailures(() => addUntested.call(this, contexts));
    const unmeasured = [...failed, ...takeFailures(this)].filter((file) => changed?.has(file) ?? true);
    runs.set(this, { unmeasured, changed });
    forgetChanges();
  };

  prototype._getCoverageResult = async function () {
    const { changed } = runs.get(this)!;
    if (changed) restrictToChange(this._coverageMap, changed);
    const result = await getResult.call(this);
    showFunctionsAlone(result.reportContext, result.map);
    return result;
  };

  prototype._checkThreshold = function (map) {
    const { changed, unmeasured } = runs.get(this)!;
    if (changed) skipUnchangedGroups(this, map);
    check.call(this, map);
    if (unmeasured.length > 0) failThresholds(this, unmeasured);
    else if (changed && map.files().length === 0) this.log(NOTHING_TO_MEASURE);
  };
}

/** A changed source that no test loaded is uncovered, even where Jest lists no untested files. */
function collectFrom(reporter: CoverageReporter, files: string[]): void {
  const { collectCoverageFrom, rootDir } = reporter._globalConfig;
  if (collectCoverageFrom.length > 0) return;
  // Jest turns most backslashes in a pattern into slashes.
  const globs = files.map((file) => toProjectPath(rootDir, file).replace(/[()[\]{}*?!+@|]/g, '?'));
  reporter._globalConfig = { ...reporter._globalConfig, collectCoverageFrom: globs };
}

/** Of an untested file that does not compile, Jest leaves no trace but a message. */
async function watchFailures(addUntested: () => Promise<void>): Promise<string[]> {
  const files: string[] = [];
  const { error } = console;
  console.error = (...args: unknown[]) => {
    const file = /^Failed to collect coverage from (.+)/.exec(stripVTControlCharacters(String(args[0])))?.[1];
    if (file && mayHoldItems(file)) files.push(file);
    error.apply(console, args);
  };
  try {
    await addUntested();
  } finally {
    console.error = error;
  }
  return files;
}

/** Removes the entries that only say why a file could not be instrumented, and says it. */
function takeFailures(reporter: CoverageReporter): string[] {
  const map = reporter._coverageMap;
  return map.files().filter((file) => {
    const { mincovFailure }: MarkedCoverage = map.fileCoverageFor(file).data;
    if (!mincovFailure) return false;
    delete map.data[file];
    if (mayHoldItems(file)) reporter.log(formatWarning(mincovFailure).trimEnd());
    return mayHoldItems(file);
  });
}

/** Istanbul, which gets the files that match no `mincov/jest` entry, knows nothing of the change. */
function restrictToChange(map: CoverageMap, changed: Set<string>): void {
  const isIstanbuls = (file: string): boolean => '_coverageSchema' in map.fileCoverageFor(file).data;
  map.filter((file) => hasItems(map, file) && (changed.has(file) || !isIstanbuls(file)));
}

/** Jest fails the threshold of a path that has no file in the report. */
function skipUnchangedGroups(reporter: CoverageReporter, map: CoverageMap): void {
  const { isMatch }: typeof picomatch = require('picomatch');
  const holds = (group: string, file: string): boolean =>
    file.startsWith(resolve(group)) || isMatch(file, resolve(group).replaceAll('\\', '/'));
  const { coverageThreshold } = reporter._globalConfig;
  if (!coverageThreshold) return;
  const kept = Object.entries(coverageThreshold).filter(
    ([group]) => group === 'global' || map.files().some((file) => holds(group, file)),
  );
  reporter._globalConfig = {
    ...reporter._globalConfig,
    coverageThreshold: Object.fromEntries(kept) as never,
  };
}

function failThresholds(reporter: CoverageReporter, files: string[]): void {
  if (!reporter._globalConfig.coverageThreshold) return;
  const message = describeUnmeasured(files.map((file) => relative('.', file)));
  reporter.log(message);
  reporter._setError(new Error(message));
}
