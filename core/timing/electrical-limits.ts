import { inject } from "../base/services.ts";
import type { Limit } from "../design/constraints.ts";
import type { Design } from "../design/design.ts";
import { FALL, LATE, NONE, type PinId, RISE } from "../design/ids.ts";
import type { CellPin } from "../design/library/cell.ts";
import type { LocalTiming } from "./estimate/local-timing.ts";
import { engineOf } from "./incremental-timer.ts";
import type { Limits, LimitViolation } from "./limits.ts";
import { Timer } from "./timer.ts";

function tightest(limit: Limit, pin: PinId, ofLibrary: number): number {
  return Math.min(ofLibrary, limit.design, (limit.pins.size > 0 && limit.pins.get(pin)) || Infinity);
}

/** Each limit is the tighter of the library's and the constraints'. */
export class ElectricalLimits implements Limits {
  private readonly design: Design;
  private readonly local: LocalTiming;

  constructor(@inject(Timer) private readonly timer: Timer) {
    this.design = timer.design;
    this.local = timer.local;
  }

  maxSlewNs(pin: PinId, cellPin = this.cellPinOf(pin)): number {
    const { maxSlewNs, clockMaxSlewNs } = this.design.constraints;
    const limitNs = tightest(maxSlewNs, pin, cellPin?.maxSlewNs ?? Infinity);
    return clockMaxSlewNs.size === 0 ? limitNs : Math.min(limitNs, this.maxSlewOfClocksNs(pin));
  }

  maxLoadFf(driver: PinId, cellPin = this.cellPinOf(driver)): number {
    return tightest(this.design.constraints.maxLoadFf, driver, cellPin?.maxLoadFf ?? Infinity);
  }

  maxFanout(driver: PinId, cellPin = this.cellPinOf(driver)): number {
    return tightest(this.design.constraints.maxFanout, driver, cellPin?.maxFanout ?? Infinity);
  }

  fanoutLoad(sink: PinId): number {
    return this.design.drives(sink) ? 0 : (this.cellPinOf(sink)?.fanoutLoad ?? 1);
  }

  fanoutOf(driver: PinId): number {
    const { design } = this;
    let fanout = 0;
    for (let pin = this.firstPin(driver); pin !== NONE; pin = design.nextPin(pin)) fanout += this.fanoutLoad(pin);
    return fanout;
  }

  excessOf(driver: PinId): number {
    const slewNs = Math.max(this.local.slewNs(driver, RISE), this.local.slewNs(driver, FALL));
    return this.excessAs(driver, this.cellPinOf(driver), slewNs);
  }

  excessAs(driver: PinId, cellPin: CellPin | undefined, slewNs: number): number {
    const { local } = this;
    let slewRatio = Math.max(slewNs / this.maxSlewNs(driver, cellPin), 1);
    for (let pin = this.firstPin(driver); pin !== NONE; pin = this.design.nextPin(pin)) {
      if (pin !== driver)
        slewRatio = Math.max(slewRatio, local.model.sinkSlewNs(local.elmoreNs(pin), slewNs) / this.maxSlewNs(pin));
    }
    const loadRatio =
      Math.max(local.loadFf(driver, RISE), local.loadFf(driver, FALL)) / this.maxLoadFf(driver, cellPin);
    const fanoutRatio =
      this.maxFanout(driver, cellPin) === Infinity ? 1 : this.fanoutOf(driver) / this.maxFanout(driver, cellPin);
    return slewRatio + Math.max(loadRatio, 1) + Math.max(fanoutRatio, 1) - 3;
  }

  violations(): LimitViolation[] {
    const { design, local } = this;
    const found: LimitViolation[] = [];
    this.timer.updateArrivals();
    for (let driver = 0 as PinId; driver < design.pinIdLimit; driver++) {
      const drivesData = design.hasPin(driver) && local.driverOf(driver) === driver && local.carriesData(driver);
      if (drivesData && this.excessOf(driver) > 0) addViolations(this.timer, this, driver, found);
    }
    return found;
  }

  /** The limit of the clocks that reach the pin, and of those that launch data to it, as last timed. */
  private maxSlewOfClocksNs(pin: PinId): number {
    const { graph, tags, results } = engineOf(this.timer);
    const { first, count, key } = results[LATE].store;
    const vertex = graph.vertexOf[pin] ?? NONE;
    let limitNs = Infinity;
    for (let i = 0; vertex !== NONE && i < count[vertex]; i++) {
      const { clock, kind } = tags.of(key[first[vertex] + i]);
      const limits = clock && this.design.constraints.clockMaxSlewNs.get(clock);
      if (limits && kind !== "source")
        limitNs = Math.min(limitNs, kind === "data" ? limits.dataPath : limits.clockPath);
    }
    return limitNs;
  }

  private firstPin(driver: PinId): PinId {
    const net = this.design.netOf(driver);
    return net === NONE ? driver : this.design.firstPin(net);
  }

  private cellPinOf(pin: PinId): CellPin | undefined {
    return this.design.isPort(pin) ? undefined : this.design.cellPinOf(pin);
  }
}

/** @internal Adds to `found` each limit that a driver's net exceeds, as last timed. */
export function addViolations({ design, local }: Timer, limits: Limits, driver: PinId, found: LimitViolation[]): void {
  const check = (kind: LimitViolation["kind"], pin: PinId, value: number, limit: number): void => {
    if (value > limit) found.push({ kind, pin, value, limit });
  };
  const loadFf = Math.max(local.loadFf(driver, RISE), local.loadFf(driver, FALL));
  check("capacitance", driver, loadFf, limits.maxLoadFf(driver));
  check("fanout", driver, limits.fanoutOf(driver), limits.maxFanout(driver));
  for (const pin of design.netOf(driver) === NONE ? [driver] : design.pinsOn(design.netOf(driver)))
    check("slew", pin, Math.max(local.slewNs(pin, RISE), local.slewNs(pin, FALL)), limits.maxSlewNs(pin));
}
