import type { ProbeChoices, Stage } from '../../config/probe-choices.js';

export interface IrSettings extends ProbeChoices {
  root: string;
  /** What is compiled, for messages. */
  path: string;
  /** Whether the IR is from before the optimiser or after it. */
  stage: Stage;
  /** The file that says which items get probes. */
  subset?: string;
  filter?: (absolutePath: string) => boolean;
  /** Whether the code is built for threads, even if it starts none itself. */
  threads: boolean;
  /** Gives clang's IR for the same source with `-femit-all-decls`, or nothing if that fails. */
  emitEverything?: () => string | undefined;
  /** Whether to look for unused functions in C++ headers too. */
  all?: boolean;
}

export type IrOptions = Partial<IrSettings> & Pick<IrSettings, 'root'>;

export function withDefaults(options: IrOptions, ir: string): IrSettings {
  const {
    stage = 'source',
    exits = 'calls',
    measure = 'all',
    placement = 'minimum',
    threads = false,
  } = options;
  const path = options.path ?? /^source_filename = "(.*)"/m.exec(ir)?.[1] ?? 'the module';
  return { ...options, path, stage, exits, measure, placement, threads };
}
