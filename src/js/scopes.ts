/**
 * Decides whether reading or writing a name can throw, during one walk in the order of evaluation.
 * A name that is not found counts as unsafe, so only declarations that can make a name unsafe (those
 * with a dead zone, and constants) must be known before their scope is walked.
 */
import { isConstantGlobal } from './may-throw.js';

/** `foreign` bindings are never safe: imports, and a script's variables, which may be global accessors. */
export type BindingKind = 'var' | 'let' | 'const' | 'foreign';

/** One per distinct name, so that leaving a scope needs no look-up. */
interface Name {
  text: string;
  visible: Binding | undefined;
}

interface Binding {
  name: Name;
  kind: BindingKind;
  isReady: boolean;
  scope: Scope;
  shadowed: Binding | undefined;
}

interface Scope {
  parent: Scope | undefined;
  /** Where its `var` declarations go; absent if that is this scope. */
  varScope: Scope | undefined;
  bindings: Binding[];
  /** How many `with` statements enclose it. */
  withDepth: number;
  /** Above 0 while the walk is in code that may run before the declarations that precede it. */
  outOfOrder: number;
}

export type ScopeKind = 'function' | 'block' | 'switch' | 'with';

export class Scopes {
  private readonly names = new Map<string, Name>();
  private readonly top: Scope = {
    parent: undefined,
    varScope: undefined,
    bindings: [],
    withDepth: 0,
    outOfOrder: 0,
  };
  private scope = this.top;
  private readonly hasGlobalVars: boolean;

  constructor(hasGlobalVars: boolean) {
    this.hasGlobalVars = hasGlobalVars;
  }

  /** The names declared at the top of the file. */
  get fileNames(): string[] {
    return this.top.bindings.map(({ name }) => name.text);
  }

  enter(kind: ScopeKind): void {
    const parent = this.scope;
    this.scope = {
      parent,
      varScope: kind === 'function' ? undefined : (parent.varScope ?? parent),
      bindings: [],
      withDepth: parent.withDepth + (kind === 'with' ? 1 : 0),
      // A case may jump past a declaration.
      outOfOrder: kind === 'switch' ? 1 : 0,
    };
  }

  leave(): void {
    const { bindings, parent } = this.scope;
    for (let index = bindings.length - 1; index >= 0; index--) {
      bindings[index].name.visible = bindings[index].shadowed;
    }
    this.scope = parent!;
  }

  /** Brackets a function declaration, which can be called from the start of its scope. */
  shiftHoisted(change: 1 | -1): void {
    this.scope.outOfOrder += change;
  }

  declare(text: string, kind: BindingKind): void {
    this.bind(this.intern(text), kind, this.scope);
  }

  hoistVar(text: string): void {
    const scope = this.scope.varScope ?? this.scope;
    const name = this.intern(text);
    const known = name.visible?.scope;
    if (known !== scope && known?.varScope !== scope) this.bind(name, 'var', scope);
  }

  /** Ends the dead zone of a name declared in the current scope. */
  initialize(name: string): void {
    const binding = this.names.get(name)?.visible;
    if (binding?.scope === this.scope && binding.kind !== 'foreign') binding.isReady = true;
  }

  isSafeToRead(name: string): boolean {
    const binding = this.names.get(name)?.visible;
    return binding ? this.isSafe(binding) : this.scope.withDepth === 0 && isConstantGlobal(name);
  }

  isSafeToWrite(name: string): boolean {
    const binding = this.names.get(name)?.visible;
    return binding !== undefined && binding.kind !== 'const' && this.isSafe(binding);
  }

  private intern(text: string): Name {
    let name = this.names.get(text);
    if (!name) this.names.set(text, (name = { text, visible: undefined }));
    return name;
  }

  private bind(name: Name, kind: BindingKind, scope: Scope): void {
    if (kind === 'var' && scope === this.top && this.hasGlobalVars) kind = 'foreign';
    name.visible = { name, kind, isReady: kind === 'var', scope, shadowed: name.visible };
    scope.bindings.push(name.visible);
  }

  private isSafe({ kind, isReady, scope }: Binding): boolean {
    return isReady && scope.withDepth === this.scope.withDepth && (kind === 'var' || scope.outOfOrder === 0);
  }
}
