/** Where a node may go so that the paths through it get no longer. */
import type { Region, Tile } from "../common/region.ts";

/** The intersection, over the inputs, of the box around the input, the node and its sink. It needs one input or more. */
export function feasibleRegion(inputs: readonly Tile[], node: Tile, sink: Tile): Region {
  const low = (axis: keyof Tile): number =>
    Math.min(
      node[axis],
      sink[axis],
      inputs.reduce((most, input) => Math.max(most, input[axis]), -Infinity),
    );
  const high = (axis: keyof Tile): number =>
    Math.max(
      node[axis],
      sink[axis],
      inputs.reduce((least, input) => Math.min(least, input[axis]), Infinity),
    );
  return { left: low("x"), right: high("x"), bottom: low("y"), top: high("y") };
}
