/** Tells the runtime of the orderly ways to start or end a process that run no constructor or destructor. */

/** As `enum event` in runtime.c. */
const [STARTED, LEAVING, STAYING] = [0, 1, 2];

const NAMES = '(_exit|_Exit|quick_exit|f?exec[lv]p?e?|execveat|fork|_Fork|forkpty|daemon)';
const DECLARATION = new RegExp(`^declare [^@\\n]*@${NAMES}\\(`, 'gm');

/** The runtime's takes the place of this one, which lets an object link without it. */
const FALLBACK = 'define weak hidden void @__mincov_mark(i32 %event) nounwind {\n  ret void\n}\n';

export function markEndings(ir: string): string {
  const declared = Array.from(ir.matchAll(DECLARATION), ([, name]) => name);
  if (declared.length === 0) return ir;
  const calls = new RegExp(
    `^  (?:\\S+ = )?(?:tail )?(call|invoke) [^@\\n]*@(${declared.join('|')})\\(.*\\n`,
    'gm',
  );
  const mark = (event: number): string => `  call void @__mincov_mark(i32 ${event})\n`;
  const marked = ir.replace(calls, (line, kind: string, name: string) => {
    const before = /fork/i.test(name) ? '' : mark(LEAVING);
    if (kind === 'invoke' || /exit/i.test(name)) return before + line;
    return before + line + mark(name.includes('exec') ? STAYING : STARTED);
  });
  return `${marked}\n${FALLBACK}`;
}
