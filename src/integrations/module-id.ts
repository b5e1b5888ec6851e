/** The file behind a bundler's module id. Hash signs are left alone: folders have them more often than ids do. */
export function fileOf(id: string): string {
  return id.replace(/\?.*/s, '');
}
