/** Changes to Istanbul's HTML: no hit counts, and names and sources that stay text whatever they hold. */
import { posix } from 'node:path';
import type { ReportNode } from 'istanbul-lib-report';

export const NO_COUNTS = 'Coverage is yes or no: there are no hit counts.';

export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Sources are escaped by now, so these patterns can match only Istanbul's own markup. */
export function finishPage(html: string): string {
  return html
    .replaceAll(
      '<span class="cline-any cline-yes">1x</span>',
      '<span class="cline-any cline-yes">&#10003;</span>',
    )
    .replace(/<p class="quiet">\s*(?=Press <em>)/, `$&${NO_COUNTS} `)
    .replace('<link rel="stylesheet" href="spa.css" />', '<meta charset="utf-8" />$&')
    .replace(/(<div id="app" class="app"><\/div>)(\s*<script>\s*)(.*)/, (_, app, script, data: string) =>
      [app, `<p style="text-align: center">${NO_COUNTS}</p>`, script, data.replaceAll('<', '\\u003c')].join(
        '',
      ),
    );
}

/** Istanbul marks its own tags with these two characters, and turns them into `<` and `>`. */
export function withoutTagMarks(source: string): string {
  return source.replaceAll('\u0001', '\u2401').replaceAll('\u0002', '\u2402');
}

type Target = ReportNode | string;

/** Names pages as Istanbul does, and links to them by URL: a file's name may hold `#`, `?`, `%` or `:`. */
export const linkMapper = {
  getPath(node: Target): string {
    if (typeof node === 'string') return node;
    return node.isSummary()
      ? posix.join(node.getQualifiedName(), 'index.html')
      : `${node.getQualifiedName()}.html`;
  },
  relativePath(source: Target, target: Target): string {
    const path = posix.relative(posix.dirname(`/${this.getPath(source)}`), `/${this.getPath(target)}`);
    return path.split('/').map(encodeURIComponent).join('/');
  },
  assetPath(node: Target, name: string): string {
    return this.relativePath(node, name);
  },
};

/** Istanbul's own puts names into the page unescaped. */
export function breadcrumbs(node: ReportNode): string {
  const links: string[] = [];
  for (let above = node.getParent() as ReportNode; above; above = above.getParent() as ReportNode) {
    const name = escapeMarkup(above.getRelativeName() || 'All files');
    links.unshift(`<a href="${linkMapper.relativePath(node, above)}">${name}</a>`);
  }
  return links.length > 0 ? `${links.join(' / ')} ${escapeMarkup(node.getRelativeName())}` : 'All files';
}
