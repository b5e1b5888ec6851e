/**
 * Where a run may leave a function, and the short list of what provably cannot. An extra edge costs a
 * probe; a missing edge gives a wrong answer. The tests remove each rule in turn and expect one.
 */
import type { BinaryExpression, Expression, PrivateInExpression, UnaryExpression } from 'oxc-parser';
import type { Exits } from '../data/plan.js';

export const enum Hazard {
  /** May throw, or run the program's own code through a getter, a proxy or a conversion. */
  Operation = 1,
  Call,
  /** The function may never resume, or resume with an exception. */
  Suspension,
}

/** The mildest hazard that each model takes as a way out. */
export const MILDEST_EXIT: Record<Exits, Hazard> = {
  anywhere: Hazard.Operation,
  calls: Hazard.Call,
  explicit: Hazard.Suspension,
};

export const MAY_THROW = {
  /** A global, an import, a binding in its dead zone, or any name under `with`. */
  variableRead: Hazard.Operation,
  /** As for a read, and constants too. */
  variableWrite: Hazard.Operation,
  thisBeforeSuper: Hazard.Operation,
  propertyRead: Hazard.Operation,
  propertyWrite: Hazard.Operation,
  /** Converting a computed key runs `toString`. */
  computedKey: Hazard.Operation,
  /** BigInt, Symbol and `valueOf` make nearly every operator unsafe. */
  binaryOperator: Hazard.Operation,
  unaryOperator: Hazard.Operation,
  /** `++`, `--`, `+=` and the like. */
  updateOperator: Hazard.Operation,
  templateValue: Hazard.Operation,
  spread: Hazard.Operation,
  objectPattern: Hazard.Operation,
  arrayPattern: Hazard.Operation,
  withObject: Hazard.Operation,
  /** A proxy runs code at every step of `for…in`. */
  enumeration: Hazard.Operation,
  /** A timeout or a terminated worker stops a run where a loop starts over. */
  interrupt: Hazard.Operation,
  classHeritage: Hazard.Operation,
  /** Enums, namespaces, parameter properties and imports compile to code that may throw. */
  compiledDeclaration: Hazard.Operation,
  /** Calls, `new`, tagged templates and `import()`. */
  call: Hazard.Call,
  jsxElement: Hazard.Call,
  decorator: Hazard.Call,
  staticInitializer: Hazard.Call,
  iteratorStep: Hazard.Call,
  iteratorClose: Hazard.Call,
  /** `using` refuses a value that has no dispose method. */
  acquire: Hazard.Call,
  dispose: Hazard.Call,
  await: Hazard.Suspension,
  /** `for await`, `await using`, and `return` in an async generator. */
  implicitAwait: Hazard.Suspension,
  yield: Hazard.Suspension,
  /** A generator evaluates its parameters at once, and its body perhaps never. */
  generatorStart: Hazard.Suspension,
};

/** Globals that no program can redefine. */
export function isConstantGlobal(name: string): boolean {
  return name === 'undefined' || name === 'NaN' || name === 'Infinity';
}

/** Whether the value is a string, number, boolean, null or undefined, which convert without running code. */
export function isPlainPrimitive(node: Expression): boolean {
  if (node.type === 'Literal') return !('regex' in node) && !('bigint' in node);
  if (node.type !== 'UnaryExpression') return false;
  return node.operator === '-' || node.operator === '~' ? isPlainPrimitive(node.argument) : true;
}

function isNullish(node: Expression): boolean {
  return node.type === 'Literal'
    ? node.raw === 'null'
    : node.type === 'UnaryExpression' && node.operator === 'void';
}

export function isSafeUnary({ operator, argument }: UnaryExpression): boolean {
  if (operator === '!' || operator === 'typeof' || operator === 'void') return true;
  return operator !== 'delete' && isPlainPrimitive(argument);
}

export function isSafeBinary({ operator, left, right }: BinaryExpression | PrivateInExpression): boolean {
  if (operator === '===' || operator === '!==') return true;
  if (operator === 'in' || operator === 'instanceof') return false;
  if ((operator === '==' || operator === '!=') && (isNullish(left) || isNullish(right))) return true;
  return isPlainPrimitive(left) && isPlainPrimitive(right);
}
