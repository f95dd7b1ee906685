/** A subtree laid out along a row. */
export interface Strip {
  readonly widthUm: number;
  /** The most wires that cross any point of it. */
  readonly density: number;
}

/**
 * Min-cut linear placement of a gate among the strips that feed it. A strip is crossed by the wires of those beyond it,
 * so the densest go outermost, on alternate sides. `distancesUm` are from the middle of each strip to the gate's.
 */
export function placeInLine(gateWidthUm: number, strips: readonly Strip[]): Strip & { distancesUm: number[] } {
  const order = strips
    .map((_, index) => index)
    .filter((index) => strips[index].widthUm > 0)
    .sort((a, b) => strips[b].density - strips[a].density);
  const distancesUm = strips.map(() => 0);
  const reachUm = [gateWidthUm / 2, gateWidthUm / 2];
  let density = 0;
  for (let rank = order.length - 1; rank >= 0; rank--) {
    const strip = strips[order[rank]];
    distancesUm[order[rank]] = reachUm[rank & 1] + strip.widthUm / 2;
    reachUm[rank & 1] += strip.widthUm;
    density = Math.max(density, strip.density + 1 + (rank >> 1));
  }
  return { widthUm: reachUm[0] + reachUm[1], density, distancesUm };
}
