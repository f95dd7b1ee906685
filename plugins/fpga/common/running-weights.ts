import { ABSENT, LUT } from "./layout.ts";
import type { Timing } from "./timing.ts";

/**
 * A running mean of the edges' weights. Weights that knew only the latest timing would let each path go as soon as
 * another was slower, and the annealer would oscillate between them.
 */
export class RunningWeights {
  readonly values: Float64Array;
  private isEmpty = true;

  constructor(private readonly timing: Timing) {
    this.values = new Float64Array(timing.edgeNs.length);
  }

  /** Moves toward `fresh` by `rate`, and returns the weighted sum of the delays. */
  blend(fresh: Float64Array, rate: number): number {
    const { values } = this;
    const { order, edgeNs } = this.timing;
    const { inputCount, lutSize } = this.timing.layout;
    const share = this.isEmpty ? 1 : rate;
    this.isEmpty = false;
    let sumNs = 0;
    for (let i = 0; i < order.length; i++) {
      for (let edge = order[i] * lutSize, end = edge + inputCount[order[i]]; edge < end; edge++) {
        values[edge] += share * (fresh[edge] - values[edge]);
        if (values[edge] > 0) sumNs += values[edge] * edgeNs[edge];
      }
    }
    return sumNs;
  }

  /**
   * Keeps the weights through an edit that adds and deletes copies. A new copy starts with those of an old one. With
   * `isConserved`, as path counts are, each LUT's inputs are then scaled to carry what its sinks now do.
   */
  carryOver(edit: () => void, isConserved: boolean): void {
    const { timing, values } = this;
    const { layout } = timing;
    const { kind, classOf, lutSize, inputCount, source } = layout;
    const formerClass = classOf.map((nodeClass, node) => (kind[node] === ABSENT ? -1 : nodeClass));
    const former = values.slice();
    const formerNodes = layout.firstCopy.slice();
    edit();
    timing.update();
    values.fill(0);
    const outgoing = new Float64Array(layout.nodeLimit);
    for (let i = timing.order.length - 1; i >= 0; i--) {
      const node = timing.order[i];
      const [first, count] = [node * lutSize, inputCount[node]];
      const model = lutSize * (formerClass[node] === classOf[node] ? node : formerNodes[classOf[node]]);
      let sum = 0;
      for (let input = 0; input < count; input++) sum += former[model + input];
      const scale = isConserved && kind[node] === LUT && sum > 0 ? outgoing[node] / sum : 1;
      for (let input = 0; input < count; input++) {
        values[first + input] = scale * former[model + input];
        outgoing[source[first + input]] += values[first + input];
      }
    }
  }
}
