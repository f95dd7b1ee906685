import type { Clock } from "../../design/constraints.ts";
import { type InstanceId, NONE, type PinId } from "../../design/ids.ts";
import { NEGATIVE_UNATE, POSITIVE_UNATE } from "../../design/library/arcs.ts";
import type { Arc } from "../../design/library/cell.ts";
import { ActiveArcs } from "../../timing/graph/active-arcs.ts";
import { senseAt } from "../../timing/graph/clock-network.ts";
import type { SdcContext } from "./context.ts";

/** The bits of a clock's sense at a pin. */
export const TRUE_SENSE = 1;
export const INVERTED_SENSE = 2;
/** What `set_sense` lets through. */
const PASSED_SENSES = { any: TRUE_SENSE | INVERTED_SENSE, positive: TRUE_SENSE, negative: INVERTED_SENSE, stop: 0 };

export interface ConeLimits {
  /** How many cells, and how many arcs and wires, the cone may reach across. */
  readonly cellLevels: number;
  readonly pinLevels: number;
  readonly crossesModules: boolean;
}

/** A step from one pin to the next, across an arc or else along a wire. */
interface Hop {
  readonly pin: PinId;
  readonly arc?: Arc;
}

/** The arcs that a walk takes: all, those that are not disabled, or only those that constants leave active too. */
export type TracedArcs = "all" | "enabled" | "active";

/** Walks the logic for queries, under the constraints that have been set so far. */
export class Cones {
  private readonly active: ActiveArcs | undefined;

  constructor(
    private readonly sdc: SdcContext,
    private readonly traced: TracedArcs,
  ) {
    if (traced !== "active") return;
    sdc.tcl.spend(sdc.design.instanceIdLimit / 64);
    this.active = new ActiveArcs(sdc.design);
    this.active.rebuild();
  }

  /** The pins that a clock reaches, each with its senses there. It does not enter `stops`. */
  sensesOf(clock: Clock, stops?: ReadonlySet<PinId>): Map<PinId, number> {
    const senses = new Map(clock.sources.map((pin) => [pin, TRUE_SENSE]));
    const pending = [...clock.sources];
    for (const from of pending) {
      const here = senses.get(from) as number;
      const opposite = ((here << 1) | (here >> 1)) & PASSED_SENSES.any;
      for (const { pin, arc } of this.hops(from, "forward")) {
        const transitions = arc?.variants.reduce((all, variant) => all | variant.transitions, 0) ?? POSITIVE_UNATE;
        const old = senses.get(pin) ?? 0;
        const arriving = (transitions & POSITIVE_UNATE ? here : 0) | (transitions & NEGATIVE_UNATE ? opposite : 0);
        const sense = old | (arriving & PASSED_SENSES[senseAt(this.sdc.design, pin, clock) ?? "any"]);
        if (sense === old || stops?.has(pin)) continue;
        senses.set(pin, sense);
        pending.push(pin);
      }
    }
    return senses;
  }

  /** The pins in the fanout or the fanin of `roots`, the roots included. */
  cone(roots: readonly PinId[], direction: "forward" | "backward", limits: ConeLimits): PinId[] {
    const { design, objects } = this.sdc;
    const moduleOf = (pin: PinId): number => objects.hierarchy.moduleOf(design.instanceOf(pin));
    const levels = new Map(roots.map((pin) => [pin, { cells: 0, pins: 0 }]));
    for (const [from, { cells, pins }] of levels) {
      if (cells >= limits.cellLevels || pins >= limits.pinLevels || this.stopsAt(from, direction)) continue;
      for (const { pin, arc } of this.hops(from, direction)) {
        if (!levels.has(pin) && (limits.crossesModules || moduleOf(pin) === moduleOf(from)))
          levels.set(pin, { cells: cells + Number(arc !== undefined), pins: pins + 1 });
      }
    }
    return [...levels.keys()];
  }

  /** Whether paths end at the pin or, going backward, start at it. */
  isTerminal(pin: PinId, direction: "forward" | "backward"): boolean {
    if (direction === "forward" && this.hops(pin, "backward").length === 0) return false;
    return this.stopsAt(pin, direction) || this.hops(pin, direction).length === 0;
  }

  private stopsAt(pin: PinId, direction: "forward" | "backward"): boolean {
    const { design } = this.sdc;
    if (design.isPort(pin)) return false;
    const { checks, arcs } = design.cellOf(design.instanceOf(pin));
    const index = design.indexOf(pin);
    return direction === "forward"
      ? checks.some((check) => check.pin === index)
      : arcs.some((arc) => arc.kind === "launch" && arc.from === index);
  }

  /** Only going backward does a walk cross a register, from its output to its clock pin. */
  private hops(from: PinId, direction: "forward" | "backward"): Hop[] {
    const { design, tcl } = this.sdc;
    if (this.isBlocked(from)) return [];
    const isForward = direction === "forward";
    const net = design.netOf(from);
    const hops: Hop[] = [];
    if (net !== NONE && design.drives(from) === isForward) {
      const hasOneDriver = !isForward && design.driverCountOf(net) === 1;
      for (const pin of hasOneDriver ? [design.driverOf(net)] : design.pinsOn(net))
        if (design.drives(pin) !== isForward) hops.push({ pin });
    }
    const instance = design.instanceOf(from);
    for (const arc of instance === NONE ? [] : this.arcsOf(instance)) {
      const [near, far] = isForward ? [arc.from, arc.to] : [arc.to, arc.from];
      if (near === design.indexOf(from) && (arc.kind === "logic" || (arc.kind === "launch" && !isForward)))
        hops.push({ pin: design.pinOf(instance, far), arc });
    }
    tcl.spend((1 + hops.length) / 4);
    return hops.filter(({ pin }) => !this.isBlocked(pin));
  }

  private arcsOf(instance: InstanceId): readonly Arc[] {
    const { design, constraints } = this.sdc;
    const arcs = this.active?.of(instance) ?? design.cellOf(instance).arcs;
    const disabled = this.traced === "enabled" ? constraints.disabledArcs.get(instance) : undefined;
    if (disabled === undefined) return arcs;
    return arcs.filter(
      (arc) => !disabled.some(({ from, to }) => (from < 0 || from === arc.from) && (to < 0 || to === arc.to)),
    );
  }

  private isBlocked(pin: PinId): boolean {
    return this.active?.isBlocked(pin) ?? (this.traced === "enabled" && this.sdc.constraints.disabledPins.has(pin));
  }
}
