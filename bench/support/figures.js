/** Ratios with their spread, and Markdown tables of them. */

export function quantile(values, share) {
  const sorted = values.toSorted((a, b) => a - b);
  const at = share * (sorted.length - 1);
  return sorted[Math.floor(at)] + (at % 1) * (sorted[Math.ceil(at)] - sorted[Math.floor(at)]);
}

export const median = (values) => quantile(values, 0.5);

export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** Divides each round's figure by the baseline's from the same round. */
export const ratios = (values, baseline) => values.map((value, round) => value / baseline[round]);

/** The median, and half the distance between the quartiles. */
export function withSpread(values, digits = 2) {
  const spread = (quantile(values, 0.75) - quantile(values, 0.25)) / 2;
  return `${median(values).toFixed(digits)} ±${spread.toFixed(digits)}`;
}

export function printTable(title, header, rows) {
  const lines = [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`\n### ${title}\n\n${lines.join('\n')}`);
}

/** Each contender once per round, starting each round with another. */
function turnOrder(names, rounds) {
  const roundOf = (_, round) => names.map((_name, turn) => names[(turn + round) % names.length]);
  return Array.from({ length: rounds }, roundOf).flat();
}

/** Measures the contenders in turn, and returns their figures by name. */
export function interleave(names, rounds, measure) {
  const figures = Object.fromEntries(names.map((name) => [name, []]));
  for (const name of turnOrder(names, rounds)) figures[name].push(measure(name));
  return figures;
}

export async function interleaveAsync(names, rounds, measure) {
  const figures = interleave(names, 0);
  for (const name of turnOrder(names, rounds)) figures[name].push(await measure(name));
  return figures;
}
