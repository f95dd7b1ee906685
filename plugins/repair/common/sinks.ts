import { FALL, type PinId, RISE } from "tauten";
import type { CostModel } from "tauten/optimize";
import type { TreeSink } from "tauten/timing";

/** A sink with its prices. */
export interface Sink extends TreeSink {
  /** By the edge at the sink. */
  readonly lambda: readonly number[];
  /** For both edges together. */
  readonly slewPrice: number;
}

export function pricedSink({ xUm, yUm, isInverted, loadFf, requiredNs }: TreeSink, pin: PinId, costs: CostModel): Sink {
  const lambda = [costs.lambda(pin, RISE), costs.lambda(pin, FALL)];
  const slewPrice = costs.slewPrice(pin, RISE) + costs.slewPrice(pin, FALL);
  return { xUm, yUm, isInverted, loadFf, requiredNs, lambda, slewPrice };
}
