/** How an option is declared and checked, whether it comes as a flag or from a config file. */

export interface Option {
  /** A `list` takes one string each time its flag is given. An `object` comes only from a config file. */
  type: 'boolean' | 'string' | 'number' | 'list' | 'object';
  /** One line for the help. */
  description: string;
  /** What the help calls the value, such as `dir`. */
  value?: string;
  short?: string;
  /** Other long names, in camel case. */
  aliases?: readonly string[];
  choices?: readonly string[];
  min?: number;
  max?: number;
}

/** By name in camel case: `skipFull` is the flag `--skip-full`. */
export type Options = Record<string, Option>;

type ValueOf<O extends Option> = O extends { choices: readonly (infer Choice)[] }
  ? Choice
  : {
      boolean: boolean;
      string: string;
      number: number;
      list: string[];
      object: Record<string, unknown>;
    }[O['type']];

export type Values<Os extends Options> = { -readonly [Name in keyof Os]?: ValueOf<Os[Name]> };

export function camelCase(name: string): string {
  return name.replace(/(?<=[a-z\d])[-_]([a-z])/g, (_, letter: string) => letter.toUpperCase());
}

export function kebabCase(name: string): string {
  return name.replace(/(?<=[a-z])[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** The option's own name, for any of its long spellings. */
export function findOption(options: Options, spelling: string): string | undefined {
  const name = camelCase(spelling);
  if (Object.hasOwn(options, name)) return name;
  return Object.keys(options).find((key) => options[key].aliases?.includes(name));
}

/** The value in the option's type, or undefined if it has no such reading. */
export function coerce(option: Option, raw: unknown): unknown {
  switch (option.type) {
    case 'boolean':
      return typeof raw === 'boolean' ? raw : raw === 'true' ? true : raw === 'false' ? false : undefined;
    case 'number': {
      const number = typeof raw === 'string' && raw.trim() !== '' ? Number(raw.replace(/%$/, '')) : raw;
      if (typeof number !== 'number' || !Number.isFinite(number)) return undefined;
      return number < (option.min ?? -Infinity) || number > (option.max ?? Infinity) ? undefined : number;
    }
    case 'string':
      return typeof raw === 'string' && raw !== '' && (option.choices?.includes(raw) ?? true)
        ? raw
        : undefined;
    case 'list':
      return [raw].flat().every((entry) => typeof entry === 'string') ? [raw].flat() : undefined;
    case 'object':
      return typeof raw === 'object' && raw !== null && !Array.isArray(raw) ? raw : undefined;
  }
}

/** Completes "… takes". */
export function describeExpected({ type, choices, min, max }: Option): string {
  if (choices) return `${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}`;
  if (type === 'number') {
    return `a number${min === undefined ? '' : ` from ${min}`}${max === undefined ? '' : ` up to ${max}`}`;
  }
  return { boolean: 'true or false', string: 'a string', list: 'a list of strings', object: 'an object' }[
    type
  ];
}
