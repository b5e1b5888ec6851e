import type { Context } from 'istanbul-lib-report';

export interface MissesOptions {
  projectRoot: string;
  /** Whether the coverage is that of a change. */
  isOfChange: boolean;
  /** A file in the report folder, or `-` for standard output. */
  file?: string;
}

export function writeLines(context: Context, file: string, lines: string[]): void {
  const writer = context.writer.writeFile(file);
  if (lines.length > 0) writer.println(lines.join('\n'));
  writer.close();
}
