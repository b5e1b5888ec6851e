/**
 * Finds in the text the jumps that clang leaves no location for: one that it merges with the clean-up of a scope,
 * and, when it optimises, that of `case 1: break;`. Each function gives the offset of the jump's keyword.
 */
import { endOfGroup, type SourceCode } from './source-code.js';

/** To return a variable that was built in the caller's place for the result is just a jump, too. */
const BARE_JUMP = String.raw`(?:break|continue|return|(?:goto|return)\s+\w+)\s*;`;
const JUMP_AHEAD = new RegExp(String.raw`(?:\s*\{)?\s*(?=${BARE_JUMP})`, 'y');
const JUMP_BEHIND = new RegExp(String.raw`(?<=[;{}:]\s*(${BARE_JUMP}\s*))`, 'y');
const ENDS_IN_JUMP = /\b(break|continue|return|goto|throw)\b[^;{}]*;[\s}]*$/;
const CASE_LABEL = /(?:[^:;]|::)*:\s*(?=break\s*;)/y;
const NEARBY = 400;

/** The last statement of the scope that ends here, unless it follows another jump. */
export function jumpBeforeBrace({ text }: SourceCode, brace: number): number | undefined {
  JUMP_BEHIND.lastIndex = brace;
  const jump = JUMP_BEHIND.exec(text)?.[1];
  if (!jump) return undefined;
  const at = brace - jump.length;
  const before = text.slice(Math.max(0, at - NEARBY), at);
  return /\b(break|continue|return|goto)\b[^;{}]*;\s*$/.test(before) ? undefined : at;
}

/** The statement after the one that has this offset in it, unless that is a jump too. */
export function jumpAfterStatement({ text }: SourceCode, offset: number): number | undefined {
  const end = offset + text.slice(offset, offset + NEARBY).search(/[;{}]/) + 1;
  if (text[end - 1] !== ';' || ENDS_IN_JUMP.test(text.slice(Math.max(0, offset - NEARBY), end)))
    return undefined;
  return matchEnd(JUMP_AHEAD, text, end);
}

/** The first statement of the `if` whose condition has this offset in it. */
export function jumpAfterCondition(code: SourceCode, offset: number): number | undefined {
  const keyword = code.findHeader(offset, 'if');
  return keyword === undefined ? undefined : matchEnd(JUMP_AHEAD, code.text, endOfGroup(code.text, keyword));
}

/** For each `case` of the `switch` at this keyword: its `break`, if that is all it does and no case falls into it. */
export function breaksOfCases({ text }: SourceCode, keyword: number): (number | undefined)[] {
  const breaks: (number | undefined)[] = [];
  const landmark = /\b(?:case|switch)\b|[{}]/g;
  landmark.lastIndex = endOfGroup(text, keyword);
  for (let depth = 0, match = landmark.exec(text); match; match = depth > 0 ? landmark.exec(text) : null) {
    if (match[0] === 'switch') landmark.lastIndex = endOfGroup(text, endOfGroup(text, match.index));
    else if (match[0] !== 'case') depth += match[0] === '{' ? 1 : -1;
    else {
      const before = text.slice(Math.max(0, match.index - NEARBY), match.index);
      const jump = matchEnd(CASE_LABEL, text, match.index);
      breaks.push(jump !== undefined && (/\{\s*$/.test(before) || endsForSure(before)) ? jump : undefined);
    }
  }
  return breaks;
}

/** `if (…) break;` and `if (…) { break; }` may fall through, but `case 1: { break; }` does not. */
function endsForSure(before: string): boolean {
  const match = /[;{}:]\s*(?:break|continue|return|goto|throw)\b[^;{}]*;\s*(\}\s*)?$/.exec(before);
  if (!match?.[1]) return match !== null;
  let scope = before.slice(0, before.lastIndexOf('}'));
  for (let longer = ''; scope !== longer;) [longer, scope] = [scope, scope.replace(/\{[^{}]*\}/g, ';')];
  return /:\s*\{[^{]*$/.test(scope);
}

function matchEnd(pattern: RegExp, text: string, offset: number): number | undefined {
  pattern.lastIndex = offset;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}
