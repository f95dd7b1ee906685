import type { DrivingCell, PortConstraints } from "../../design/constraints.ts";
import { type Bound, FALL, type PinId, RISE } from "../../design/ids.ts";
import type { Arc } from "../../design/library/cell.ts";
import type { DelayModel } from "./delay-model.ts";
import { FAR_FF, type Loads, RECORD, TAU_NS } from "./loads.ts";

/**
 * The delay calculation for one driver and its load, in three steps: `begin`, then slews from every arc, then delays.
 * The timer runs it on its own arrays, and estimates run it on copies, so the two cannot disagree.
 */
export class DriverDelay {
  /** By edge. */
  readonly loadFf = new Float64Array(2);
  readonly slewNs = new Float64Array(2);
  private readonly effectiveFf = new Float64Array(2);
  /** By edge: what gave the output its slew. */
  private readonly slewArcs: (Arc | undefined)[] = [undefined, undefined];
  private readonly slewTransitions = new Uint8Array(2);
  private readonly slewInputsNs = new Float64Array(2);
  private readonly sign: number;
  private farFf = 0;
  private tauNs = 0;

  constructor(
    private readonly model: DelayModel,
    private readonly bound: Bound,
  ) {
    this.sign = 1 - 2 * bound;
  }

  begin(loads: Loads, vertex: PinId): void {
    for (let edge = RISE; edge <= FALL; edge++) {
      this.loadFf[edge] = loads.records[RECORD * vertex + 2 * this.bound + edge];
      this.slewNs[edge] = -this.sign * Infinity;
      this.slewArcs[edge] = undefined;
    }
    this.farFf = loads.records[RECORD * vertex + FAR_FF];
    this.tauNs = loads.records[RECORD * vertex + TAU_NS];
  }

  /** The output's slew is the worst that any arc gives it, but for a latch's from its data. `slews[at]` is the arc's rising input. */
  addSlews(arc: Arc, slews: Float32Array, at: number): void {
    if (arc.kind === "latch") return;
    for (let transition = 0; transition < 4; transition++) {
      if (arc.delayNs[transition] === undefined) continue;
      const edge = transition & 1;
      const slewNs = this.model.gateSlewNs(
        arc,
        transition,
        slews[at + (transition >> 1)],
        this.loadFf[edge],
        this.bound,
      );
      if (!(this.sign * (slewNs - this.slewNs[edge]) > 0)) continue;
      this.slewNs[edge] = slewNs;
      this.slewArcs[edge] = arc;
      this.slewTransitions[edge] = transition;
      this.slewInputsNs[edge] = slews[at + (transition >> 1)];
    }
  }

  addSlew(edge: number, slewNs: number): void {
    if (this.sign * (slewNs - this.slewNs[edge]) > 0) this.slewNs[edge] = slewNs;
  }

  /** The slew that an input gets from its driving cell, its drive resistance, or else its stated transition. */
  portSlewNs(port: PortConstraints | undefined, edge: number): number {
    const driver = port?.drivingCells[2 * this.bound + edge];
    if (driver === undefined) return this.resistiveDelayNs(port, edge) ?? port?.inputSlewNs[2 * this.bound + edge] ?? 0;
    return this.worstOfDriver(driver, edge, (arc, transition, slewNs) =>
      this.model.gateSlewNs(arc, transition, slewNs, this.loadFf[edge], this.bound),
    );
  }

  settleSlews(): void {
    for (let edge = RISE; edge <= FALL; edge++) {
      if (!Number.isFinite(this.slewNs[edge])) this.slewNs[edge] = 0;
      const arc = this.slewArcs[edge];
      if (arc !== undefined && this.tauNs > 0) {
        const { slewTransitions, slewInputsNs, loadFf, slewNs } = this;
        slewNs[edge] *= this.model.slewStretch(
          arc,
          slewTransitions[edge],
          slewInputsNs[edge],
          loadFf[edge],
          slewNs[edge],
          this.tauNs / this.farFf,
        );
      }
      this.effectiveFf[edge] = this.model.effectiveLoadFf(this.loadFf[edge], this.farFf, this.tauNs, this.slewNs[edge]);
    }
  }

  /** Writes the arc's four delays from `delays[to]` on, with NaN for a transition that it lacks. */
  writeDelays(arc: Arc, slews: Float32Array, at: number, delays: Float64Array, to: number): void {
    for (let transition = 0; transition < 4; transition++) {
      delays[to + transition] =
        arc.delayNs[transition] === undefined
          ? Number.NaN
          : this.model.gateDelayNs(
              arc,
              transition,
              slews[at + (transition >> 1)],
              this.effectiveFf[transition & 1],
              this.bound,
            );
    }
  }

  /** The delay that the port's load adds to its driver. The rest is part of the input delay. */
  portDelayNs(port: PortConstraints | undefined, edge: number): number {
    const { model, bound } = this;
    const driver = port?.drivingCells[2 * bound + edge];
    if (driver === undefined) return this.resistiveDelayNs(port, edge) ?? 0;
    return this.worstOfDriver(
      driver,
      edge,
      (arc, transition, slewNs) =>
        model.gateDelayNs(arc, transition, slewNs, this.effectiveFf[edge], bound) -
        model.gateDelayNs(arc, transition, slewNs, 0, bound),
    );
  }

  private resistiveDelayNs(port: PortConstraints | undefined, edge: number): number | undefined {
    const nsPerFf = port?.driveNsPerFf?.[2 * this.bound + edge] ?? Number.NaN;
    return Number.isNaN(nsPerFf) ? undefined : nsPerFf * this.loadFf[edge];
  }

  private worstOfDriver(
    driver: DrivingCell,
    edge: number,
    value: (arc: Arc, transition: number, slewNs: number) => number,
  ): number {
    let worst = -Infinity;
    for (const arc of driver.cell.arcs) {
      if (arc.to !== driver.pin || (driver.fromPin >= 0 && arc.from !== driver.fromPin)) continue;
      for (let inputEdge = RISE; inputEdge <= FALL; inputEdge++) {
        const transition = 2 * inputEdge + edge;
        if (arc.delayNs[transition] !== undefined)
          worst = Math.max(worst, this.sign * value(arc, transition, driver.inputSlewNs[inputEdge]));
      }
    }
    return worst === -Infinity ? 0 : this.sign * worst;
  }
}
