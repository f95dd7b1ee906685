/** Section 2-B: the limit on heat as a cap on each net's load. */

import { NONE, type PinId, type Timer } from "tauten";
import { heatUwPerFf } from "tauten/power";
import { maxOf } from "../../kit/numbers.ts";
import { meanLoadFf } from "../../kit/pin-timing.ts";

export interface HeatOptions {
  readonly maxHeatUw?: number;
  readonly loadShare: number;
  readonly load: "pins" | "pins-and-wire";
}

/** Equation 2. `uwPerFf` is activity·f·V²/2, so a net that never switches has no cap. */
export function heatCapFf(maxHeatUw: number, uwPerFf: number): number {
  return uwPerFf > 0 ? maxHeatUw / uwPerFf : Infinity;
}

/** Equation 11. */
export function uniformCapFf(loadsFf: readonly number[], share: number): number {
  return share * Math.max(maxOf(loadsFf), 0);
}

export class HeatCaps {
  /** The part of a wire's capacitance that counts. */
  readonly wireShare: number;
  /** Infinite under a limit in microwatts. */
  readonly uniformFf: number;
  private uwPerFf: Float64Array = new Float64Array(0);

  constructor(
    private readonly timer: Timer,
    private readonly options: HeatOptions,
  ) {
    this.wireShare = Number(options.load === "pins-and-wire");
    this.refresh();
    this.uniformFf =
      options.maxHeatUw === undefined
        ? uniformCapFf(
            this.drivers.map((driver) => this.loadFf(driver)),
            options.loadShare,
          )
        : Infinity;
  }

  /** Of the data nets, in topological order. */
  get drivers(): PinId[] {
    const { design, local } = this.timer;
    return this.timer.topologicalOrder().filter((driver) => local.carriesData(driver) && design.netOf(driver) !== NONE);
  }

  /** Times the design, and works out the activities of any new nets. */
  refresh(): void {
    this.timer.update();
    if (this.options.maxHeatUw !== undefined) this.uwPerFf = heatUwPerFf(this.timer);
  }

  capFf(driver: PinId): number {
    return Math.min(this.uniformFf, heatCapFf(this.options.maxHeatUw ?? Infinity, this.uwPerFf[driver]));
  }

  loadFf(driver: PinId): number {
    const { timer } = this;
    const mostFf = Math.max(timer.local.loadFf(driver, 0), timer.local.loadFf(driver, 1));
    return this.wireShare > 0 ? mostFf : meanLoadFf(timer.local, driver) - timer.local.wireLoadFf(driver);
  }

  /** Above 1 for a net that is too hot. */
  ratioOf(driver: PinId, addedFf = 0): number {
    return (this.loadFf(driver) + addedFf) / this.capFf(driver) || 0;
  }
}
