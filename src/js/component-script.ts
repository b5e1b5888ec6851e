/** The scripts of a Vue or Svelte component, for when its compiler is not at hand. */
import type { Language } from './options.js';

/** Comments match too, so that a script inside one is passed over. An attribute may hold `>`. */
const BLOCK =
  /<!--[^]*?-->|<(svelte:head|style)\b[^]*?<\/\1>|<script(?=[\s>])((?:"[^"]*"|'[^']*'|[^"'>])*)(?<!\/)>([^]*?)<\/script\s*>/g;

/** The text with all but its scripts blanked, so that they keep their lines and columns. */
export function componentScript(text: string): { code: string; language: Language } {
  let code = '';
  let language: Language = 'js';
  for (const { 0: block, 2: attributes, 3: script, index } of text.matchAll(BLOCK)) {
    if (script === undefined || /\btype=["']?(?!["']|module|\w+\/(java|type)script)/.test(attributes))
      continue;
    const start = index + block.lastIndexOf('</') - script.length;
    code += blank(text.slice(code.length, start)) + script;
    const lang = /\blang=["']?(tsx|ts|typescript)\b/.exec(attributes)?.[1];
    if (lang) language = lang === 'tsx' ? 'tsx' : 'ts';
  }
  return { code, language };
}

function blank(text: string): string {
  return text.replace(/[^\r\n]/g, ' ');
}
