/** The README's chart: a bar per tool for the time that it adds to a plain run. */

const WIDTH = 720;
const LABEL_WIDTH = 170;
const BAR_SPACE = WIDTH - LABEL_WIDTH - 80;
const ROW = 26;

/** `groups` is a list of `{ title, bars: [[name, ratio]] }`. */
export function drawChart(groups, libraries) {
  const longest = Math.max(...groups.flatMap(({ bars }) => bars.map(([, ratio]) => ratio - 1)));
  const parts = [
    `<text x="16" y="28" font-weight="bold" font-size="16">Time added to a plain run (geometric mean of ${libraries} libraries)</text>`,
  ];
  let y = 36;
  for (const { title, bars } of groups) {
    parts.push(`<text x="16" y="${(y += ROW) - 4}" font-weight="bold">${title}</text>`);
    for (const [name, ratio] of bars) {
      const length = Math.max(1, Math.round(((ratio - 1) / longest) * BAR_SPACE));
      parts.push(
        `<text x="${LABEL_WIDTH - 10}" y="${y + 19}" text-anchor="end">${name}</text>`,
        `<rect x="${LABEL_WIDTH}" y="${y + 5}" width="${length}" height="18" fill="${name === 'mincov' ? '#1a7f37' : '#8c959f'}"/>`,
        `<text x="${LABEL_WIDTH + length + 8}" y="${y + 19}">+${Math.round((ratio - 1) * 100)}%</text>`,
      );
      y += ROW;
    }
  }
  const size = `width="${WIDTH}" height="${y + 16}"`;
  const style = 'font-family="sans-serif" font-size="14" fill="#1f2328"';
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} ${style}>\n<rect ${size} fill="#fff"/>\n${parts.join('\n')}\n</svg>\n`;
}
