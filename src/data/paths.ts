import nativePath, { type PlatformPath } from 'node:path';

/** The form in which paths are stored and matched: relative to the root, with forward slashes. */
export function toProjectPath(root: string, absolutePath: string, path: PlatformPath = nativePath): string {
  const relative = path.relative(withoutNamespace(root), withoutNamespace(absolutePath));
  return path.sep === '/' ? relative : relative.replaceAll(path.sep, '/');
}

/** A path on another Windows drive has no relative form, so it stays absolute. */
export function isOutsideProject(projectPath: string): boolean {
  return /^(\.\.(\/|$)|\/|[a-z]:\/)/i.test(projectPath);
}

/** Windows spells long paths `\\?\C:\…` and `\\?\UNC\host\…`. */
function withoutNamespace(path: string): string {
  return path.startsWith('\\\\?\\') ? path.slice(4).replace(/^UNC\\/, '\\\\') : path;
}

/** Whether this is a Windows path, met on another system, where it would pass for a relative one. */
export function isForeignDrive(path: string): boolean {
  return process.platform !== 'win32' && /^[a-z]:\//i.test(path);
}

/** Whether the path is the folder or lies below it. */
export function isInside(folder: string, path: string): boolean {
  return !isOutsideProject(toProjectPath(folder, path));
}
