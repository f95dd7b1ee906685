import { centroidOf, distanceUm } from "tauten/physical";
import { AXES } from "../../kit/geometry.ts";
import type { PinWeights } from "../common/elmore.ts";

const BETA = 1 / 3;

/**
 * Section 3: peels off nested bounding boxes, one pin from each side, and of pins that tie the farthest from the
 * centroid. Inner groups share wire with outer ones, so each counts β of the one before.
 */
export const multiStarWeights: PinWeights = (pins) => {
  const centre = centroidOf(pins);
  const weights = pins.map(() => 0);
  let rest = [...pins.keys()].sort((a, b) => distanceUm(pins[b], centre) - distanceUm(pins[a], centre));
  for (let weight = 1; rest.length > 0; weight *= BETA) {
    const sides = AXES.flatMap((axis) =>
      [-1, 1].map((sign) => rest.reduce((best, pin) => (sign * (pins[pin][axis] - pins[best][axis]) > 0 ? pin : best))),
    );
    for (const pin of sides) weights[pin] = weight;
    rest = rest.filter((pin) => !sides.includes(pin));
  }
  return weights;
};
