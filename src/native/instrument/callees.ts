/** Which calls always come back: they do not exit, throw, jump away, block, loop or recurse. */
import type { IrFunction, IrModule } from '../../llvm/ir.js';
import { attributesOf, calleeOf, isCall, textOf } from '../../llvm/operands.js';
import { findLoops } from './loops.js';

/** Intrinsics come back, but for these. */
const LEAVING_INTRINSIC = /^llvm\.(\w*trap|coro\.|eh\.sjlj|experimental\.|x86\.int$)/;

/** Functions of the C and C++ libraries that only compute. Before the optimiser, no attribute says so. */
const COMPUTING = new RegExp(
  `^(${[
    'mem(cpy|move|set|cmp|r?chr)|bcmp',
    'str(n?len|n?cmp|n?cpy|n?cat|r?chr|str|c?spn|pbrk|coll|to(d|f|ld|u?ll?))',
    '__cxa_(begin_catch|guard_release|guard_abort|free_exception)',
  ].join('|')})$`,
);

/** A program may well have a `log` of its own, so the type must fit too. */
const MATHEMATICS =
  / (float|double|x86_fp80|fp128) (a?(sin|cos|tan)h?|atan2|exp2?|log(2|10)?|pow|sqrt|cbrt|hypot|fmod|frexp|ldexp|modf)[fl]?$/;

export class Callees {
  private readonly verdicts = new Map<IrFunction, boolean>();

  constructor(private readonly module: IrModule) {}

  /** `call` is the text of the instruction. */
  alwaysReturns(call: string): boolean {
    const callee = this.resolve(call);
    if (typeof callee === 'boolean') return callee;
    if (!this.verdicts.has(callee)) this.judge(callee);
    return this.verdicts.get(callee)!;
  }

  /** The answer, or the definition that it depends on. */
  private resolve(call: string): boolean | IrFunction {
    const name = calleeOf(call);
    if (name === undefined)
      return / asm (sideeffect (alignstack |inteldialect )*""|(?!sideeffect))/.test(call);
    if (name.startsWith('llvm.')) return !LEAVING_INTRINSIC.test(name);
    const callee = this.module.functions.get(name);
    if (!callee) return false;
    if (callee.blocks.length > 0) return isFinal(callee) && callee;
    if (!this.verdicts.has(callee)) {
      const attributes = attributesOf(this.module, callee);
      const isPromised = /\bwillreturn\b/.test(attributes) && /\bnounwind\b/.test(attributes);
      this.verdicts.set(callee, isPromised || COMPUTING.test(name) || MATHEMATICS.test(callee.head + name));
    }
    return this.verdicts.get(callee)!;
  }

  /** Callees first, without recursion. A function counts as leaving until all of its callees are cleared. */
  private judge(root: IrFunction): void {
    const path: { caller: IrFunction; pending: IrFunction[] }[] = [];
    const enter = (caller: IrFunction): void => {
      this.verdicts.set(caller, false);
      const pending = this.dependenciesOf(caller);
      if (pending) path.push({ caller, pending });
    };
    for (enter(root); path.length > 0;) {
      const { caller, pending } = path[path.length - 1];
      const callee = pending.at(-1);
      if (!callee) this.verdicts.set(caller, true);
      if (!callee || this.verdicts.get(callee) === false) path.pop();
      else if (this.verdicts.has(callee)) pending.pop();
      else enter(callee);
    }
  }

  /** Nothing if the function may fail to return by its own doing. A loop may still run when the process ends. */
  private dependenciesOf(caller: IrFunction): IrFunction[] | undefined {
    const dependencies: IrFunction[] = [];
    for (const { instructions } of caller.blocks) {
      for (const instruction of instructions) {
        if (!isCall(instruction)) {
          if (instruction.opcode === 'store' && isVolatileStore(textOf(this.module, instruction)))
            return undefined;
          continue;
        }
        const callee = this.resolve(textOf(this.module, instruction));
        if (callee === false) return undefined;
        if (callee !== true) dependencies.push(callee);
      }
    }
    return findLoops(caller.blocks).all.length > 0 ? undefined : dependencies;
  }
}

/** This is how a program crashes on purpose, and LLVM too does not count on getting past one. */
export function isVolatileStore(text: string): boolean {
  return text.startsWith('store volatile');
}

/** Whether neither the linker nor the loader can put other code in the place of this definition. */
function isFinal({ head }: IrFunction): boolean {
  if (/ (weak|linkonce) /.test(head)) return false;
  return / (internal|private|hidden|protected|dso_local|linkonce_odr|weak_odr|available_externally) /.test(
    head,
  );
}
