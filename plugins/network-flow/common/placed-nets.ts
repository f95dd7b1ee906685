/** The nets of some cells as plain data, for the analytical placer and the legaliser. */

import { type InstanceId, type Limits, NONE, type PinId } from "tauten";
import { getOrCreate } from "tauten/base";
import type { Point } from "tauten/physical";
import { modelDriver } from "tauten/timing";
import { pinsOf } from "../../kit/pins.ts";
import type { Criticality } from "./criticality.ts";

export interface PlacedPin extends Point {
  /** `NONE` for a port. */
  readonly cell: InstanceId;
  readonly loadFf: number;
}

export interface PlacedNet {
  /** The first is the driver. */
  readonly pins: readonly PlacedPin[];
  /** Positions in `pins`: the critical sinks, and the worst of them. */
  readonly critical: readonly number[];
  readonly worst: number;
  readonly driverNsPerFf: number;
  readonly allocatedNs: number;
  /** The power of a micron of its wire. */
  readonly uwPerUm: number;
}

/** Reads nets when they are first asked for, so ask before any edit. */
export class PlacedNets {
  private readonly byCell = new Map<InstanceId, PlacedNet[]>();
  private readonly known = new Map<PinId, PlacedNet | undefined>();

  constructor(
    private readonly criticality: Criticality,
    private readonly limits: Limits,
    private readonly uwPerFf?: Float64Array,
  ) {}

  /** Those that carry data to at least one sink. */
  of(cell: InstanceId): PlacedNet[] {
    const { design, local } = this.criticality.timer;
    return getOrCreate(this.byCell, cell, () => {
      const drivers = new Set(pinsOf(design, cell).map((pin) => local.driverOf(pin)));
      return [...drivers].flatMap((driver) =>
        driver === NONE ? [] : (getOrCreate(this.known, driver, () => this.read(driver)) ?? []),
      );
    });
  }

  private read(driver: PinId): PlacedNet | undefined {
    const { criticality } = this;
    const { design, local } = criticality.timer;
    if (design.netOf(driver) === NONE || !local.carriesData(driver) || Number.isNaN(design.pinXUm(driver)))
      return undefined;
    const sinks = design.sinksOf(design.netOf(driver)).filter((sink) => !Number.isNaN(design.pinXUm(sink)));
    if (sinks.length === 0) return undefined;
    return {
      pins: [driver, ...sinks].map((pin) => ({
        xUm: design.pinXUm(pin),
        yUm: design.pinYUm(pin),
        cell: design.instanceOf(pin),
        loadFf: pin === driver ? 0 : local.pinLoadFf(pin),
      })),
      critical: criticality.criticalAmong(sinks).map((sink) => 1 + sinks.indexOf(sink)),
      worst: 1 + sinks.indexOf(criticality.worstAmong(sinks)),
      driverNsPerFf: modelDriver(driver, local, this.limits).nsPerFf,
      allocatedNs: criticality.allocatedNs(driver),
      uwPerUm: (this.uwPerFf?.[driver] ?? 0) * design.wire.ffPerUm,
    };
  }
}
