import { withRoom } from "tauten/base";
import { type Hypergraph, X, Y } from "./hypergraph.ts";

/** Beyond this many smoothing lengths from an edge's extreme pin, another pin's weight is taken as zero. */
const REACH = 12;

function decay(distance: number): number {
  return distance === 0 ? 1 : distance > REACH ? 0 : Math.exp(-distance);
}

/**
 * The weighted-average model of wirelength (Hsu, Chang and Balabanov, DAC 2011). Each end of an edge's span is the mean
 * of its pins' coordinates, weighted by exp(±coordinate / γ).
 */
export class SmoothWirelength {
  /** For each pin of one edge: its coordinate, and its weights at the high and at the low end. */
  private scratch: Float64Array = new Float64Array(0);

  /** Writes the model's gradient by the nodes' centres. Returns the true, weighted half-perimeter length. */
  differentiate(graph: Hypergraph, centresUm: Float64Array, gammaUm: number, gradient: Float64Array): number {
    const { edgeCount, firstPin, weight } = graph;
    let totalUm = 0;
    gradient.fill(0);
    for (let edge = 0; edge < edgeCount; edge++) {
      const degree = firstPin[edge + 1] - firstPin[edge];
      if (3 * degree > this.scratch.length) this.scratch = withRoom(this.scratch, 3 * degree);
      for (let axis = X; axis <= Y; axis++) {
        const spanUm =
          degree === 2
            ? pullPair(graph, edge, axis, centresUm, 1 / gammaUm, gradient)
            : this.pullAll(graph, edge, axis, centresUm, 1 / gammaUm, gradient);
        totalUm += weight[edge] * spanUm;
      }
    }
    return totalUm;
  }

  private pullAll(
    { firstPin, node, offsetUm, weight }: Hypergraph,
    edge: number,
    axis: number,
    centresUm: Float64Array,
    perUm: number,
    gradient: Float64Array,
  ): number {
    const { scratch } = this;
    const first = firstPin[edge];
    const end = 3 * (firstPin[edge + 1] - first);
    let low = Infinity;
    let high = -Infinity;
    for (let at = 0, pin = first; at < end; at += 3, pin++) {
      const position = (centresUm[2 * node[pin] + axis] + offsetUm[2 * pin + axis]) * perUm;
      scratch[at] = position;
      if (position < low) low = position;
      if (position > high) high = position;
    }
    const across = decay(high - low);
    let highSum = 0;
    let highMoment = 0;
    let lowSum = 0;
    let lowMoment = 0;
    for (let at = 0; at < end; at += 3) {
      const position = scratch[at];
      const up = position === low ? across : decay(high - position);
      // The two weights multiply to the same for every pin, which saves an exponential.
      const down = across > 0 ? across / up : decay(position - low);
      scratch[at + 1] = up;
      scratch[at + 2] = down;
      highSum += up;
      highMoment += up * position;
      lowSum += down;
      lowMoment += down * position;
    }
    const highMean = highMoment / highSum;
    const lowMean = lowMoment / lowSum;
    const highShare = weight[edge] / highSum;
    const lowShare = weight[edge] / lowSum;
    for (let at = 0, pin = first; at < end; at += 3, pin++) {
      gradient[2 * node[pin] + axis] +=
        highShare * scratch[at + 1] * (1 + scratch[at] - highMean) -
        lowShare * scratch[at + 2] * (1 - scratch[at] + lowMean);
    }
    return (high - low) / perUm;
  }
}

/** For two pins at a distance d, the model is d·tanh(d / 2γ). */
function pullPair(
  { firstPin, node, offsetUm, weight }: Hypergraph,
  edge: number,
  axis: number,
  centresUm: Float64Array,
  perUm: number,
  gradient: Float64Array,
): number {
  const pin = firstPin[edge];
  const a = 2 * node[pin] + axis;
  const b = 2 * node[pin + 1] + axis;
  const differenceUm = centresUm[a] + offsetUm[2 * pin + axis] - centresUm[b] - offsetUm[2 * pin + 2 + axis];
  const distance = Math.abs(differenceUm) * perUm;
  const across = decay(distance);
  const tanh = (1 - across) / (1 + across);
  const pull = Math.sign(differenceUm) * weight[edge] * (tanh + (distance / 2) * (1 - tanh * tanh));
  gradient[a] += pull;
  gradient[b] -= pull;
  return Math.abs(differenceUm);
}
