/** Jest waits for a transformer to start only since 29.4, so ours makes no promise that it can avoid. */

export type Eventually<Value> = Value | Promise<Value>;

export function andThen<Value, Result>(
  value: Eventually<Value>,
  next: (value: Value) => Eventually<Result>,
): Eventually<Result> {
  return value instanceof Promise ? value.then(next) : next(value);
}
