import { FALL, type PinId, RISE, type Tariff, type TreeSink } from "tauten";

/** A sink with its prices. */
export interface Sink extends TreeSink {
  /** By the edge at the sink. */
  readonly flow: readonly number[];
  /** For both edges together. */
  readonly slewPrice: number;
}

export function pricedSink({ xUm, yUm, isInverted, loadFf, requiredNs }: TreeSink, pin: PinId, tariff: Tariff): Sink {
  const flow = [tariff.flow(pin, RISE), tariff.flow(pin, FALL)];
  const slewPrice = tariff.slewPrice(pin, RISE) + tariff.slewPrice(pin, FALL);
  return { xUm, yUm, isInverted, loadFf, requiredNs, flow, slewPrice };
}
