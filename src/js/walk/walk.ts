/** The state of the one walk over a file, which finds its items and builds its graph together. */
import type { Expression, Span, Statement } from 'oxc-parser';
import type { ProbeChoices } from '../../config/probe-choices.js';
import { SINK, SOURCE } from '../../graph/placement.js';
import { Control } from '../flow/control.js';
import { Flow } from '../flow/flow.js';
import { Tails } from '../flow/tails.js';
import type { Hints } from '../hints.js';
import { Items } from '../items.js';
import type { Hazard } from '../may-throw.js';
import type { SourceType } from '../options.js';
import { Scopes } from '../scopes.js';
import type { Site } from '../sites.js';

export interface WalkOptions extends ProbeChoices {
  sourceType: SourceType;
  ignoreClassMethods: string[];
  /** Its probes go where they change no type. */
  isTypeScript: boolean;
}

/** Code that runs by itself: the file's body, a function, a field's value, a static block. */
export interface Unit {
  name: string | undefined;
  start: number;
  isGenerator: boolean;
  isAsync: boolean;
  /** In a derived class's constructor, and the arrows inside it. */
  thisMayBeUnbound: boolean;
}

export abstract class Walk {
  readonly flow = new Flow();
  readonly scopes: Scopes;
  readonly items: Items;
  readonly tails = new Tails(this.flow);
  control: Control;
  unit: Unit = { name: '(top level)', start: 0, isGenerator: false, isAsync: true, thisMayBeUnbound: false };
  /** Per block. */
  readonly loopDepths: number[] = [0, 0];
  readonly units: Unit[] = [this.unit, this.unit];
  /** Statements and fields that end without a semicolon: their starts, by their ends. */
  readonly unterminated = new Map<number, number>();
  readonly source: string;
  readonly hints: Hints;
  readonly options: WalkOptions;
  /** Whether `eval`, or a function declared in a block, may add a variable to the file's own scope. */
  mayDeclareAtTop = false;

  constructor(source: string, hints: Hints, options: WalkOptions) {
    this.source = source;
    this.hints = hints;
    this.options = options;
    this.scopes = new Scopes(options.sourceType === 'script');
    this.control = new Control(this.flow, options.exits);
    this.items = new Items(this.flow, hints, options, () => {
      this.loopDepths.push(this.control.loopDepth);
      this.units.push(this.unit);
    });
  }

  /** `site` is where a probe goes that must fire just before the statement. */
  abstract statement(node: Statement, site: Site): void;
  /** `name` is what the value is stored under, by which reports know an anonymous function. */
  abstract expression(node: Expression, name?: string): void;

  get isAtTop(): boolean {
    return this.unit === this.units[SOURCE];
  }

  mayThrow(hazard: Hazard): void {
    this.control.mayThrow(hazard);
  }

  /** Once the graph is whole, makes a block of each end of an arm that is a better place for a probe. */
  addTailBlocks(): void {
    for (const { node, site, joinedBlock } of this.tails.worthProbing()) {
      this.flow.makeBlock(node);
      this.items.sites.push(site);
      this.loopDepths.push(this.loopDepths[joinedBlock]);
      this.units.push(this.units[joinedBlock]);
    }
  }

  /** Starts to leave items out if `isIgnored`. Pass the result to `endIgnoring`. */
  beginIgnoring(isIgnored: boolean): boolean {
    if (isIgnored) this.items.ignoring++;
    return isIgnored;
  }

  endIgnoring(wasIgnored: boolean): void {
    if (wasIgnored) this.items.ignoring--;
  }

  hasIgnoreHint(node: Span): boolean {
    return this.hints.hintFor(node) === 'next';
  }

  noteTerminator({ start, end }: Span): void {
    if (this.source.charCodeAt(end - 1) !== 59) this.unterminated.set(end, start);
  }

  /** Walks code that runs at another time than the code around it. */
  inUnit(unit: Unit, visit: () => void): void {
    const { flow, control, unit: outer } = this;
    const { current } = flow;
    this.unit = unit;
    this.control = new Control(flow, this.options.exits);
    flow.moveTo(SOURCE);
    visit();
    flow.branchTo(SINK);
    flow.moveTo(current);
    this.control = control;
    this.unit = outer;
  }

  /** Walks an expression that compilers may reorder or defer: one in JSX, or a decorator. */
  detached(node: Expression): void {
    this.inUnit(this.unit, () => this.expression(node));
    if (this.unit.isGenerator) this.control.mayReturn();
  }
}
