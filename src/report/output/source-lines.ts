import type { Context } from 'istanbul-lib-report';

/** None if the text is not at hand. */
export function sourceLines(context: Context, path: string): string[] {
  try {
    const text = context.getSource(path).replace(/^\uFEFF/, '');
    return text.split(/\.[cm]?[jt]sx?$/.test(path) ? /\r\n?|[\n\u2028\u2029]/ : /\r\n?|\n/);
  } catch {
    return [];
  }
}
