/** Returns a function that draws a whole number below its argument, the same ones for the same seed. */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  return (below) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * below);
  };
}

export function range(length) {
  return Array.from({ length }, (_, index) => index);
}

function shuffled(values, draw) {
  const result = [...values];
  for (let last = result.length - 1; last > 0; last--) {
    const other = draw(last + 1);
    [result[last], result[other]] = [result[other], result[last]];
  }
  return result;
}

/** Loops, self-loops, parallel edges, dead blocks and several exits all occur, in shuffled numbering. */
export function randomGraph(draw, maxBlocks, maxEdges) {
  const blocks = Math.max(1 + draw(maxBlocks), 1 + draw(maxBlocks));
  const edges = [];
  // A spine keeps most blocks alive, and mostly forward edges let most runs end.
  for (let block = 1; block < blocks; block++) {
    if (draw(12) > 0) edges.push([block - 1 - draw(Math.min(block, 3)), block]);
  }
  for (let extra = draw(maxEdges - edges.length + 1); extra > 0; extra--) {
    const [from, to] = [draw(blocks), draw(blocks)];
    edges.push(from > to && draw(3) > 0 ? [to, from] : [from, to]);
  }
  const exits = draw(3) === 0 ? range(blocks).filter(() => draw(4) === 0) : [];
  const renamed = shuffled(range(blocks), draw);
  return {
    blocks,
    edges: shuffled(edges, draw).map((edge) => edge.map((block) => renamed[block])),
    entry: renamed[0],
    exits: exits.map((block) => renamed[block]),
  };
}
