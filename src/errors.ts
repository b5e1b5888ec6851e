/**
 * A fault in what the user gave us, as opposed to a bug in mincov. The command line prints the message
 * without a stack trace, so it must hold the file, the place, the cause and the remedy.
 */
export class MincovError extends Error {
  override name = 'MincovError';
  /** A stable name, explained in docs/troubleshooting.md. */
  readonly code: string;

  constructor(code: string, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }

  /** Each of mincov's bundles has its own copy of this class, so the name decides. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    const isOfOtherCopy = this === MincovError && (value as Error | undefined)?.name === 'MincovError';
    return isOfOtherCopy || super[Symbol.hasInstance](value);
  }
}

/** Something the user must know that does not stop the work. */
export interface Warning {
  /** A stable name, explained in docs/troubleshooting.md. */
  code: string;
  message: string;
}

export type Warn = (warning: Warning) => void;

export function formatWarning({ code, message }: Warning): string {
  return `mincov: ${message} [${code}]\n`;
}
