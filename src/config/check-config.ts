/** Turns the content of a config file into checked options under their own names. */
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { isRecord } from '../data/formats.js';
import type { Warn } from '../errors.js';
import { badConfig, readConfigFile } from './config-file.js';
import { type ConfigSource, isFile } from './find-config.js';
import { camelCase, coerce, describeExpected, findOption, type Options } from './option.js';
import { type Config, CONFIG_OPTIONS, IGNORED_OPTIONS } from './options.js';
import { METRICS } from './settings.js';
import { didYouMean } from './suggest.js';

/** The config with all that it `extends`. Its own keys win. */
export async function resolveConfig(source: ConfigSource, warn: Warn, chain: string[] = []): Promise<Config> {
  const { tool, file, content } = source;
  if (chain.includes(file)) throw badConfig(file, `it extends itself: ${[...chain, file].join(' → ')}.`);
  if (!isRecord(content)) throw badConfig(file, `the ${tool} config must be an object of options.`);
  const { extends: bases = [], ...own } = content;
  const config: Config = {};
  for (const name of [bases].flat()) {
    const base = locateBase(name, file);
    const baseSource = { tool, file: base, content: await readConfigFile(base) };
    Object.assign(config, await resolveConfig(baseSource, warn, [...chain, file]));
  }
  // A config written for nyc or c8 must keep working, whatever else it holds.
  const checked = checkConfig(own, file, warn, tool === 'mincov');
  if (checked.cwd) checked.cwd = resolve(dirname(file), checked.cwd);
  // nyc's `compact` is about white space, and costs no speed.
  if (tool !== 'mincov') delete checked.compact;
  // These two go together where Babel does nyc's instrumenting. mincov needs the maps all the same.
  if (own.instrument === false) delete checked.sourceMap;
  return Object.assign(config, checked);
}

function locateBase(name: unknown, file: string): string {
  if (typeof name !== 'string') throw badConfig(file, '"extends" takes the names of files or packages.');
  const beside = resolve(dirname(file), name);
  if (isFile(beside)) return beside;
  try {
    return createRequire(file).resolve(name);
  } catch (error) {
    throw badConfig(file, `cannot find "${name}", which it extends. Install it, or correct the name.`, error);
  }
}

export function checkConfig(content: object, place: string, warn: Warn, isStrict: boolean): Config {
  const options: Options = CONFIG_OPTIONS;
  const config: Record<string, unknown> = {};
  for (const [key, raw] of Object.entries(content)) {
    if (raw === undefined || /^(\$schema|\/\/.*|_?comment)$/.test(key)) continue;
    const name = findOption(options, key) ?? Object.keys(options).find((long) => options[long].short === key);
    if (name === undefined) {
      refuseKey(key, place, warn, isStrict);
      continue;
    }
    if (raw === null) {
      warn({ code: 'ignored-option', message: `${place}: "${key}" has no value, so it is ignored.` });
      continue;
    }
    config[name] = coerce(options[name], raw);
    if (config[name] === undefined) {
      throw badConfig(
        place,
        `"${key}" takes ${describeExpected(options[name])}, not ${JSON.stringify(raw)}.`,
      );
    }
  }
  checkWatermarks((config as Config).watermarks ?? {}, place);
  if (!Object.values((config as Config).reporterOptions ?? {}).every(isRecord)) {
    throw badConfig(
      place,
      '"reporterOptions" takes an object per reporter, as in {"text": {"maxCols": 120}}.',
    );
  }
  return config;
}

function refuseKey(key: string, place: string, warn: Warn, isStrict: boolean): void {
  const ignored = findOption(IGNORED_OPTIONS, key);
  if (ignored) {
    const message = `${place}: "${key}" has no meaning here: ${IGNORED_OPTIONS[ignored].description}.`;
    return warn({ code: 'ignored-option', message });
  }
  const hint = didYouMean(camelCase(key), [...Object.keys(CONFIG_OPTIONS), 'extends'], (name) => `"${name}"`);
  if (isStrict) throw badConfig(place, `unknown key "${key}".${hint}`);
  warn({ code: 'unknown-option', message: `${place}: unknown key "${key}" is ignored.${hint}` });
}

function checkWatermarks(watermarks: Record<string, unknown>, place: string): void {
  for (const [metric, marks] of Object.entries(watermarks)) {
    if (!METRICS.some((known) => known === metric)) {
      const hint = didYouMean(metric, METRICS, (name) => `"${name}"`);
      throw badConfig(place, `"watermarks" has an unknown key "${metric}".${hint}`);
    }
    if (!Array.isArray(marks) || marks.length !== 2 || !(Number(marks[0]) <= Number(marks[1]))) {
      throw badConfig(place, `"watermarks.${metric}" takes two rising percentages, such as [50, 80].`);
    }
  }
}
