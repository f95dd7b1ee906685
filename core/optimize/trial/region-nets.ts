import { withRoom } from "../../base/arrays.ts";
import type { Design } from "../../design/design.ts";
import { type InstanceId, NONE, type PinId } from "../../design/ids.ts";
import type { LocalTiming } from "../../timing/estimate/local-timing.ts";
import type { Scope } from "./scope.ts";

/**
 * The nets that a candidate affects, by their drivers. An *inner* driver belongs to a gate that the candidate changes
 * or adds, and all that gate's inputs are in the region too. Any other driver is an *entry*: only its load changes.
 */
export class RegionNets {
  /** After `retime`, each comes after those that feed it. */
  readonly drivers: PinId[] = [];
  readonly entries: PinId[] = [];
  readonly instances: InstanceId[] = [];
  /** By pin: its place in `drivers`, or −1. */
  private rows: Int32Array = new Int32Array(0);
  /** Instances from this id on were added since the region was opened. */
  private firstNewInstance = 0;

  constructor(
    private readonly design: Design,
    private readonly local: LocalTiming,
  ) {}

  open({ gates, drivers }: Scope): void {
    const { design, local } = this;
    this.clear();
    this.entries.length = this.instances.length = 0;
    this.firstNewInstance = design.instanceIdLimit;
    // Any refresh brings the timing graph up to date.
    local.refresh(drivers[0] ?? design.pinOf(gates[0], 0));
    for (const gate of new Set(gates)) this.addGate(gate);
    const innerCount = this.drivers.length;
    for (const gate of this.instances)
      for (let index = 0; index < design.cellOf(gate).pins.length; index++) this.add(design.pinOf(gate, index));
    for (const driver of drivers) this.add(driver);
    for (let row = innerCount; row < this.drivers.length; row++) this.entries.push(this.drivers[row]);
    this.order();
  }

  /** Follows the edits so far, and brings the timing of its nets up to date. */
  retime(): void {
    const { design, local, instances } = this;
    const drivers = this.drivers.filter((driver) => design.hasPin(driver));
    this.clear();
    let count = 0;
    for (const gate of instances)
      if (gate < this.firstNewInstance && design.hasInstance(gate)) instances[count++] = gate;
    instances.length = count;
    local.refresh(drivers[0] ?? (0 as PinId));
    for (const driver of drivers) this.add(driver);
    for (let gate = this.firstNewInstance as InstanceId; gate < design.instanceIdLimit; gate++)
      if (design.hasInstance(gate)) this.addGate(gate);
    this.order();
  }

  /** The place in `drivers` of the net of a pin, or −1. */
  rowOf(pin: PinId): number {
    const driver = this.local.driverOf(pin);
    return driver === NONE || driver >= this.rows.length ? -1 : this.rows[driver];
  }

  private addGate(gate: InstanceId): void {
    const { pins, inputCount, isCombinational } = this.design.cellOf(gate);
    this.instances.push(gate);
    // Paths start anew at a register, so its outputs are entries.
    if (isCombinational)
      for (let index = inputCount; index < pins.length; index++) this.add(this.design.pinOf(gate, index));
  }

  private add(pin: PinId): void {
    if (!this.local.carriesData(pin) || this.rowOf(pin) >= 0) return;
    const driver = this.local.driverOf(pin);
    this.rows = withRoom(this.rows, this.design.pinIdLimit, -1);
    this.rows[driver] = this.drivers.push(driver) - 1;
  }

  private order(): void {
    const { drivers, local } = this;
    drivers.sort((a, b) => local.levelOf(a) - local.levelOf(b));
    for (let row = 0; row < drivers.length; row++) {
      this.rows[drivers[row]] = row;
      local.refresh(drivers[row]);
    }
  }

  private clear(): void {
    for (const driver of this.drivers) this.rows[driver] = -1;
    this.drivers.length = 0;
  }
}
