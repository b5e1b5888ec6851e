/** The path from hits to coverage: infer, remap, filter, check the sources, add unloaded files, merge. */
import { resolve } from 'node:path';
import type { FileCoverage } from 'istanbul-lib-coverage';
import type { Rejection } from '../../config/file-filter.js';
import type { Settings } from '../../config/settings.js';
import type { StoredHits } from '../../data/hits.js';
import { toProjectPath } from '../../data/paths.js';
import type { Progress } from '../../data/read-hits.js';
import { countStoredItems, type StoredPlan } from '../../data/stored-plan.js';
import { count, listSome } from '../../data/text.js';
import type { Warn } from '../../errors.js';
import type { DetailedCoverage } from './result.js';
import { istanbul } from '../istanbul/lazy-file.js';
import type { Change } from '../../subset/subset.js';
import { MeasuredPart } from '../subsets/measured-part.js';
import { groupBy } from '../views/merge-views.js';
import { createViewRejecter } from '../views/view-filter.js';
import { checkSource } from '../views/source-check.js';
import { type View, viewsOf } from '../views/views.js';

export interface BuildOptions {
  progress?: Progress;
  /** Only its items are reported, and its files count even if nothing loaded them. */
  change?: Change;
}

export async function buildCoverage(
  hits: Iterable<StoredHits>,
  settings: Settings,
  warn: Warn,
  { progress, change }: BuildOptions = {},
): Promise<DetailedCoverage> {
  const builder = new CoverageBuilder(change ? { ...settings, all: true } : settings, warn, change);
  builder.add(hits);
  if (settings.all || change) await builder.addUnloaded(progress, change);
  return builder.finish();
}

class CoverageBuilder {
  readonly #coverage: DetailedCoverage;
  readonly #settings: Settings;
  readonly #warn: Warn;
  readonly #part: MeasuredPart;
  readonly #reject: (view: View) => Rejection | undefined;
  /** The sources that are in the report or were edited, and the files that they were loaded from. */
  readonly #settled = new Set<string>();
  readonly #files = new Map<string, FileCoverage>();
  readonly #missing: string[] = [];
  readonly #tooling: StoredPlan[] = [];

  constructor(settings: Settings, warn: Warn, change: Change | undefined) {
    this.#coverage = {
      map: istanbul.createCoverageMap(),
      texts: new Map(),
      hashes: new Map(),
      hasHits: false,
      probes: 0,
      items: 0,
      edited: [],
      filtered: new Map(),
      unloaded: [],
      unplanned: [],
      isOfChange: change !== undefined,
    };
    this.#settings = settings;
    this.#warn = warn;
    this.#part = new MeasuredPart(settings.root, change);
    this.#reject = createViewRejecter(settings);
  }

  /** Takes the sources that no earlier call settled. */
  add(hits: Iterable<StoredHits>, isLoaded = true): void {
    const costs = new Map<View, { probes: number; items: number }>();
    const views: View[] = [];
    for (const planHits of hits) {
      const { plan } = planHits;
      if (plan.tooling) this.#tooling.push(plan);
      if (isLoaded) this.#part.notePlan(plan);
      const cost = { probes: plan.probes, items: countStoredItems(plan) };
      // The probes of the earlier data are no cost of this run.
      const isCost = isLoaded && !plan.imported && (plan.subset || !this.#settings.onlyUncovered);
      for (const view of this.#selectViews(planHits)) {
        views.push(view);
        if (isCost && (!view.isIdle || plan.subset)) costs.set(view, cost);
      }
    }
    this.#settleFilesOf(this.#tooling.filter(({ isNeverSource }) => isNeverSource));
    const open = views.filter(({ path }) => !this.#settled.has(path));
    const used = [...groupBy(open, ({ path }) => path)].flatMap(([path, group]) =>
      this.#addSource(path, group),
    );
    this.#coverage.hasHits ||= used.some(({ isIdle }) => !isIdle);
    for (const cost of new Set(used.map((view) => costs.get(view)))) {
      this.#coverage.probes += cost?.probes ?? 0;
      this.#coverage.items += cost?.items ?? 0;
    }
  }

  #settleFilesOf(plans: StoredPlan[]): void {
    for (const { path } of plans.flatMap(({ files }) => files))
      this.#settled.add(resolve(this.#settings.root, path));
  }

  #selectViews(planHits: StoredHits): View[] {
    try {
      return viewsOf(planHits, this.#settings.root).filter((view) => {
        if (!this.#part.includes(view.path)) return false;
        const rejection = this.#reject(view);
        if (rejection) this.#coverage.filtered.set(view.path, rejection);
        return !rejection;
      });
    } catch (error) {
      const { id, files } = planHits.plan;
      const message = `The plan ${id} for ${files[0]?.path} is damaged (${(error as Error).message}). It is left out.`;
      this.#warn({ code: 'bad-data', message });
      return [];
    }
  }

  /** Returns the views that went into the report. */
  #addSource(path: string, views: View[]): View[] {
    const { current, lostHits, isMissing, hash } = checkSource(views);
    // `all` plans an edited file again if nothing in it had run.
    if (lostHits || (current.length === 0 && !this.#settings.all))
      this.#noteEdit(path, views, current.length > 0);
    if (current.length === 0) return [];
    for (const view of current) this.#settled.add(view.path).add(view.loadedPath);
    const coverage = this.#part.coverageOf(path, current);
    if (!coverage) return [];
    this.#files.set(path, coverage);
    this.#coverage.hashes.set(path, hash);
    const text = current.map((view) => view.text ?? view.sourceContent).find((known) => known !== undefined);
    if (text !== undefined) this.#coverage.texts.set(path, text);
    if (isMissing) this.#missing.push(toProjectPath(this.#settings.root, path));
    return current;
  }

  #noteEdit(path: string, views: View[], hasCurrentViews: boolean): void {
    const isBuilt = views.some((view) => view.isNative || view.loadedPath !== path);
    const change = `${toProjectPath(this.#settings.root, path)} has changed since it was ${isBuilt ? 'built' : 'run'}`;
    const effect = hasCurrentViews ? 'the hits of its earlier text are' : 'it is';
    const remedy = isBuilt ? 'Build and run it again' : 'Run it again';
    this.#warn({ code: 'source-changed', message: `${change}, so ${effect} left out. ${remedy}.` });
    if (hasCurrentViews) return;
    this.#coverage.edited.push(path);
    for (const view of views) this.#settled.add(view.path).add(view.loadedPath);
  }

  async addUnloaded(progress?: Progress, change?: Change): Promise<void> {
    const { planUnloadedFiles } = await import('./unloaded.js');
    this.#settleFilesOf(this.#tooling);
    const search = {
      candidates: change && Object.keys(change.files).map((path) => resolve(this.#settings.root, path)),
      isWanted: (file: string) =>
        !this.#settled.has(file) && this.#part.includes(file) && this.#part.knowsIdle(file),
      ignoresNodes: this.#tooling.some(({ ignoresNodes }) => ignoresNodes),
      progress,
    };
    this.#coverage.unloaded = await planUnloadedFiles(this.#settings, search, (warning) => {
      this.#coverage.unplanned.push(warning);
      this.#warn(warning);
    });
    this.add(this.#coverage.unloaded, false);
  }

  finish(): DetailedCoverage {
    // Reporters that follow the map's order then give the same output for the same answers.
    for (const path of [...this.#files.keys()].sort()) this.#coverage.map.data[path] = this.#files.get(path)!;
    if (this.#missing.length > 0) {
      const names = listSome(this.#missing.sort());
      const message = `Cannot find ${count(this.#missing.length, 'source')} under ${this.#settings.root}: ${names}. The figures are reported unchecked, without the text.`;
      this.#warn({ code: 'missing-source', message });
    }
    const partial = this.#part.warning();
    if (partial) this.#warn(partial);
    return this.#coverage;
  }
}
