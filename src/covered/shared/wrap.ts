// oxlint-disable-next-line typescript/no-explicit-any -- Node's internal methods have no declared types
export type Method = (this: any, ...args: any[]) => any;

/** Replaces a method, if it exists, with one that has the same name, length and properties. */
export function wrap(owner: object, name: string, make: (original: Method) => Method): void {
  const original: unknown = Reflect.get(owner, name);
  if (typeof original !== 'function') return;
  const { prototype: _, arguments: __, caller: ___, ...own } = Object.getOwnPropertyDescriptors(original);
  const value = Object.defineProperties(make(original as Method), own);
  Object.defineProperty(owner, name, { value, writable: true, configurable: true });
}

export function before(owner: object, name: string, action: Method): void {
  wrap(
    owner,
    name,
    (original) =>
      function (...args) {
        action.apply(this, args);
        return original.apply(this, args);
      },
  );
}
