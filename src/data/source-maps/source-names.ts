/** What tools write in a map's `sources`: paths of any system, URLs, and bundlers' own names. */

/** One way to read a source's name. It has forward slashes. */
export interface Spelling {
  path: string;
  /** `relative` is from the map, `bundled` from the folder of the build, which the map does not name. */
  kind: 'relative' | 'absolute' | 'bundled';
}

/** ncc joins the whole URL to a relative path, which may cost it a slash. */
const SCHEME = /^(?:\.\.?\/)*([a-z][\w+.-]+):\/(\/?)(.*)/is;
/** webpack's namespace and layer, Turbopack's project, and the roots of Parcel and Meteor. */
const BUILD_FOLDER =
  /^(?:.*?\/(?=\.\.?\/)|.*?\[project\]\/|\/?__parcel_source_root\/|@[^/]*\/[^/]*\/|[^/]*\/)/s;
/** A query, a fragment, or Turbopack's ` [app-rsc] (ecmascript)`. */
const SUFFIX = /\?.*|(?<=\.\w+)(?:#[^/]*|(?: \[[^/]*\])? \([^/]*\)(?: <[^/]*>)?)$/s;
const BUNDLERS_OWN =
  /(^|\/)(node_modules\/|\(?webpack\)?\/(runtime|bootstrap|universal|buildin|\w+-startup|startup)|\[turbopack\]|external |ignored\|)|\0/;

/** The format asks for URLs, but most tools write plain paths: so the name as it is comes first. */
export function spellingsOf(source: string, sourceRoot = ''): Spelling[] {
  const standsAlone = !sourceRoot || /^([/\\]|[a-z][\w+.-]*:[/\\])/i.test(source);
  const rooted = `${sourceRoot.replace(/[/\\]$/, '')}/${source}`;
  // A `sourceRoot` is often meant for a web server.
  const names = (standsAlone ? [source] : [rooted, source]).map((name) => name.replaceAll('\\', '/'));
  const variants = names.flatMap((name) => [name, undecorated(name), undecorated(decodePercents(name))]);
  return [...new Set(variants)].map(classify);
}

/** Whether this is a bundler's runtime or a dependency, which nobody misses in a report. */
export function isBundlersOwn(source: string): boolean {
  return BUNDLERS_OWN.test(source.replaceAll('\\', '/'));
}

/** False for `<stdin>`, `unknown`, `virtual:routes.js` and the like. */
export function namesFile({ path }: Spelling): boolean {
  return /\.\w+$/.test(path) && !/^[\w-]{2,}:|[<|]/.test(path);
}

export function decodePercents(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString());
}

/** Without webpack's `loader!` before it either. */
function undecorated(name: string): string {
  return name.replace(/^([a-z][\w+.-]+:\/\/[^/]*\/)?.*!(?=\.{0,2}\/)/is, '$1').replace(SUFFIX, '');
}

function classify(name: string): Spelling {
  const [, scheme, slash, rest] = SCHEME.exec(name) ?? [];
  if (scheme === 'file')
    return classify(slash && !rest.startsWith('/') ? `//${rest}` : rest.replace(/^\/?/, '/'));
  if (scheme) {
    const path = rest.replace(BUILD_FOLDER, '');
    return path.startsWith('@fs/') ? classify(`/${path}`) : { path, kind: 'bundled' };
  }
  if (/\[project\]\/|^\/__parcel_source_root\//.test(name))
    return { path: name.replace(BUILD_FOLDER, ''), kind: 'bundled' };
  const path = name.replace(/^\/@fs(?=\/)/, '').replace(/^\/(?=[a-z]:\/)/i, '');
  return { path, kind: /^(\/|[a-z]:\/)/i.test(path) ? 'absolute' : 'relative' };
}
