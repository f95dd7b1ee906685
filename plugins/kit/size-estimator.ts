import { type Cell, type Design, FALL, type InstanceId, Limits, type PinId, RISE, type Services, Timer } from "tauten";
import { Legalizer, resizeInPlace } from "tauten/physical";
import { DELAY_PER_SLEW, Drive, type LocalTiming } from "tauten/timing";
import { effectiveNsPerFf } from "./slew-penalty.ts";

/** The other sizes that a gate may take, smallest first. */
export function otherSizesOf(design: Design, instance: InstanceId): Cell[] {
  const present = design.cellOf(instance);
  return design.canResize(instance) ? design.library.sizesOf(present).filter((cell) => cell !== present) : [];
}

/** Judges sizes by the slacks around a gate, without editing anything. */
export class SizeEstimator {
  private readonly design: Design;
  private readonly local: LocalTiming;
  private readonly limits: Limits;
  private readonly legalizer: Legalizer;
  private readonly drive = new Drive();

  constructor(services: Services) {
    this.design = services.get(Timer).design;
    this.local = services.get(Timer).local;
    this.limits = services.get(Limits);
    this.legalizer = services.get(Legalizer);
  }

  alternatives(instance: InstanceId): Cell[] {
    return otherSizesOf(this.design, instance);
  }

  apply(instance: InstanceId, cell: Cell): boolean {
    return resizeInPlace(this.design, this.legalizer, instance, cell);
  }

  /** The worst slack of the paths through the gate and through its siblings on its input nets, if it were `cell`. */
  slackNs(instance: InstanceId, cell: Cell): number {
    const { design, local } = this;
    const estimate = local.estimateGate(instance, cell);
    let slewChangeNs = -Infinity;
    for (let index = cell.inputCount; index < cell.pins.length; index++) {
      for (let edge = RISE; edge <= FALL; edge++) {
        slewChangeNs = Math.max(
          slewChangeNs,
          estimate.slewNs[2 * index + edge] - local.slewNs(design.pinOf(instance, index), edge),
        );
      }
    }
    const ownSlackNs = estimate.slackNs - DELAY_PER_SLEW * slewChangeNs;
    const ownChangeNs = ownSlackNs - local.estimateGate(instance, design.cellOf(instance)).slackNs || 0;
    let slackNs = cell.isCombinational ? Infinity : ownSlackNs;
    for (let index = 0; index < cell.inputCount; index++) {
      const pin = design.pinOf(instance, index);
      if (!local.carriesData(pin)) continue;
      const throughNs = cell.isCombinational
        ? ownChangeNs
        : -Math.max(local.setupChangeNs(pin, RISE, cell), local.setupChangeNs(pin, FALL, cell));
      const siblingsNs =
        local.slackNs(local.driverOf(pin)) < local.slackNs(pin) - 1e-12 ? local.slackNs(local.driverOf(pin)) : Infinity;
      const addedFf = cell.pins[index].capacitanceFf - design.cellPinOf(pin).capacitanceFf;
      slackNs = Math.min(
        slackNs,
        Math.min(local.slackNs(pin) + throughNs, siblingsNs) - addedFf * this.delayNsPerFf(pin),
      );
    }
    return slackNs;
  }

  /** How far the gate's outputs would be over their electrical limits if it were `cell`. */
  excess(instance: InstanceId, cell: Cell): number {
    const { slewNs } = this.local.estimateGate(instance, cell);
    let excess = 0;
    for (let index = cell.inputCount; index < cell.pins.length; index++) {
      const worstSlewNs = Math.max(slewNs[2 * index + RISE], slewNs[2 * index + FALL]);
      excess += this.limits.excessAs(this.design.pinOf(instance, index), cell.pins[index], worstSlewNs);
    }
    return excess;
  }

  /** Whether `cell` would take the gate's outputs no further over their limits than they are. */
  keepsLimits(instance: InstanceId, cell: Cell): boolean {
    return this.excess(instance, cell) <= this.excess(instance, this.design.cellOf(instance));
  }

  /** What a femtofarad more at a sink costs every path through its driver. */
  delayNsPerFf(sink: PinId): number {
    return effectiveNsPerFf(this.local, this.local.driverOf(sink), this.drive);
  }
}
