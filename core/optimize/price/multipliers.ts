import { clamp, withRoom } from "../../base/arrays.ts";
import type { Design } from "../../design/design.ts";
import { FALL, type InstanceId, NONE, type PinId, RISE } from "../../design/ids.ts";
import type { Exchange } from "../../logic/symmetry.ts";
import type { LocalTiming } from "../../timing/estimate/local-timing.ts";
import type { Timer } from "../../timing/timer.ts";

/** No weight falls further below its best rival's than this, as a logarithm, so any can recover in a few updates. */
const LEAST_LOG_WEIGHT = -14;

/**
 * An endpoint with this share of the period more slack than the worst counts nearly as met, even if it is late.
 * Otherwise a clock that is out of reach would have area spent on every path.
 */
const REACH = 0.45;
const LEAST_LATE_LOG_WEIGHT = -3;

/** How one update moves the multipliers. */
export interface MultiplierStep {
  /** A weight shrinks by a factor of e for each this much slack that it has over its worst rival. */
  readonly scaleNs: number;
  /** The share of its logarithm that a weight keeps from earlier updates: 0 forgets all, and 1 nothing. */
  readonly memory: number;
  /** The λ from all the endpoints that miss the clock, against 1 for those that set the period. */
  readonly tnsWeight: number;
}

/**
 * The Lagrange multipliers λ, one for each transition of each arc. They form a flow from the endpoints back to the
 * startpoints, which is the condition under which arrival times drop out of the Lagrangian.
 *
 * What is stored is not λ but how each driver divides it among its arcs, and how much each endpoint sends.
 * So λ is conserved by construction, and survives edits: a new buffer simply passes on what its sinks send.
 */
export class Multipliers {
  /** By `4 * arc + transition`. */
  arcLambda: Float64Array = new Float64Array(0);
  /** By `2 * pin + edge`. A driver's is that of its whole net. */
  pinLambda: Float64Array = new Float64Array(0);
  endLambda: Float64Array = new Float64Array(0);
  private arcLogWeight: Float64Array = new Float64Array(0);
  private periodLogWeight: Float64Array = new Float64Array(0);
  private tnsLogWeight: Float64Array = new Float64Array(0);
  /** Falls while the design meets its clock, so that area takes over. */
  private logUrgency = 0;
  private readonly design: Design;
  private readonly local: LocalTiming;

  constructor(private readonly timer: Timer) {
    this.design = timer.design;
    this.local = timer.local;
  }

  grow(): void {
    const { arcIdLimit, pinIdLimit } = this.design;
    if (4 * arcIdLimit <= this.arcLambda.length && 2 * pinIdLimit <= this.pinLambda.length) return;
    for (const name of ["arcLambda", "arcLogWeight"] as const) this[name] = withRoom(this[name], 4 * arcIdLimit);
    for (const name of ["pinLambda", "endLambda", "periodLogWeight", "tnsLogWeight"] as const)
      this[name] = withRoom(this[name], 2 * pinIdLimit);
  }

  /** Moves what the endpoints send, by their slacks. */
  updateEndpoints({ scaleNs, memory, tnsWeight }: MultiplierStep): void {
    const { timer, local, periodLogWeight, tnsLogWeight, endLambda } = this;
    const { worstSlackNs, endpoints } = timer;
    const slots = endpoints.flatMap((pin) =>
      [RISE, FALL].flatMap((edge) => (local.endpointSlackNs(pin, edge) < Infinity ? 2 * pin + edge : [])),
    );
    const goalNs = Math.min(worstSlackNs + REACH * timer.periodNs, 0);
    let top = -Infinity;
    endLambda.fill(0);
    this.logUrgency = clamp(memory * this.logUrgency - worstSlackNs / scaleNs, LEAST_LOG_WEIGHT, 0);
    for (const slot of slots) {
      const slackNs = local.endpointSlackNs((slot >> 1) as PinId, slot & 1);
      periodLogWeight[slot] = memory * periodLogWeight[slot] - (slackNs - worstSlackNs) / scaleNs;
      const least = slackNs < 0 ? LEAST_LATE_LOG_WEIGHT : LEAST_LOG_WEIGHT;
      tnsLogWeight[slot] = clamp(memory * tnsLogWeight[slot] - (slackNs - goalNs) / scaleNs, least, 0);
      top = Math.max(top, periodLogWeight[slot]);
    }
    let total = 0;
    for (const slot of slots) {
      periodLogWeight[slot] = Math.max(periodLogWeight[slot] - top, LEAST_LOG_WEIGHT);
      total += Math.exp(periodLogWeight[slot]);
    }
    for (const slot of slots) {
      endLambda[slot] =
        Math.exp(periodLogWeight[slot] + this.logUrgency) / total +
        (tnsWeight * Math.exp(tnsLogWeight[slot])) / slots.length;
    }
  }

  /** Moves the weights of the arcs into a driver, by their slacks. */
  updateArcs(driver: PinId, { scaleNs, memory }: MultiplierStep): void {
    const { design, local, arcLogWeight } = this;
    const instance = design.instanceOf(driver);
    if (instance === NONE) return;
    const arcs = local.arcsOf(instance);
    const output = design.indexOf(driver);
    const base = 4 * design.firstArcOf(instance);
    for (let edge = RISE; edge <= FALL; edge++) {
      let top = -Infinity;
      for (let slot = edge; slot < 4 * arcs.length; slot += 2) {
        const arc = arcs[slot >> 2];
        if (arc.to !== output) continue;
        const at = base + 4 * arc.index + (slot & 3);
        const slackNs = local.arcSlackNs(instance, arc, slot & 3);
        // Launches have no slack of their own, and so share equally.
        arcLogWeight[at] = slackNs === Infinity ? -Infinity : memory * arcLogWeight[at] - slackNs / scaleNs;
        if (arcLogWeight[at] > top) top = arcLogWeight[at];
      }
      for (let slot = edge; slot < 4 * arcs.length; slot += 2) {
        if (arcs[slot >> 2].to !== output) continue;
        const at = base + 4 * arcs[slot >> 2].index + (slot & 3);
        arcLogWeight[at] = top === -Infinity ? 0 : Math.max(arcLogWeight[at] - top, LEAST_LOG_WEIGHT);
      }
    }
  }

  /** Gathers λ that reaches a driver from its sinks, and divides it among its arcs. */
  conserve(driver: PinId): void {
    const { design, pinLambda, arcLambda, arcLogWeight } = this;
    const net = design.netOf(driver);
    let riseLambda = 0;
    let fallLambda = 0;
    for (let pin = net === NONE ? driver : design.firstPin(net); pin !== NONE; pin = design.nextPin(pin)) {
      this.gather(pin);
      riseLambda += pinLambda[2 * pin + RISE];
      fallLambda += pinLambda[2 * pin + FALL];
    }
    pinLambda[2 * driver + RISE] = riseLambda;
    pinLambda[2 * driver + FALL] = fallLambda;
    const instance = design.instanceOf(driver);
    if (instance === NONE) return;
    const arcs = this.local.arcsOf(instance);
    const output = design.indexOf(driver);
    const base = 4 * design.firstArcOf(instance);
    for (let edge = RISE; edge <= FALL; edge++) {
      let total = 0;
      for (let slot = edge; slot < 4 * arcs.length; slot += 2) {
        const arc = arcs[slot >> 2];
        if (arc.to !== output) continue;
        const at = base + 4 * arc.index + (slot & 3);
        arcLambda[at] = arc.delayNs[slot & 3] === undefined ? 0 : Math.exp(arcLogWeight[at]);
        total += arcLambda[at];
      }
      for (let slot = edge; total > 0 && slot < 4 * arcs.length; slot += 2) {
        if (arcs[slot >> 2].to === output)
          arcLambda[base + 4 * arcs[slot >> 2].index + (slot & 3)] *= pinLambda[2 * driver + edge] / total;
      }
    }
  }

  /** Lets the multipliers follow their signals when inputs trade places. */
  exchange(instance: InstanceId, exchange: Exchange): void {
    const { arcs } = this.design.cellOf(instance);
    const base = 4 * this.design.firstArcOf(instance);
    for (const [a, b] of exchange) {
      for (const arc of arcs) {
        const twin = arc.from === a ? arcs.find((other) => other.from === b && other.to === arc.to) : undefined;
        for (let transition = 0; twin !== undefined && transition < 4; transition++) {
          const [i, j] = [base + 4 * arc.index + transition, base + 4 * twin.index + transition];
          for (const values of [this.arcLambda, this.arcLogWeight]) [values[i], values[j]] = [values[j], values[i]];
        }
      }
    }
  }

  /** Gives a new gate the weights of one with the same inputs, whose output it repeats or inverts. */
  inherit(copy: InstanceId, gate: InstanceId, inverts: boolean): void {
    const { design, arcLogWeight } = this;
    for (const arc of design.cellOf(copy).arcs) {
      const model = design.cellOf(gate).arcs.find(({ from, to }) => from === arc.from && to === arc.to);
      for (let transition = 0; transition < 4; transition++) {
        arcLogWeight[4 * (design.firstArcOf(copy) + arc.index) + transition] =
          model === undefined
            ? 0
            : arcLogWeight[4 * (design.firstArcOf(gate) + model.index) + (transition ^ Number(inverts))];
      }
    }
  }

  /** Has a new gate divide its λ among its inputs in proportion to `shares`. */
  apportion(gate: InstanceId, shares: readonly number[]): void {
    const { design } = this;
    const most = Math.max(...shares);
    for (const { index, from } of design.cellOf(gate).arcs) {
      const at = 4 * (design.firstArcOf(gate) + index);
      this.arcLogWeight.fill(most > 0 ? Math.max(Math.log(shares[from] / most), LEAST_LOG_WEIGHT) : 0, at, at + 4);
    }
  }

  /** The λ that enters a net at one pin: from its own checks, and from the arcs that leave it. */
  private gather(pin: PinId): void {
    const { design, pinLambda, arcLambda, endLambda } = this;
    pinLambda[2 * pin + RISE] = endLambda[2 * pin + RISE];
    pinLambda[2 * pin + FALL] = endLambda[2 * pin + FALL];
    const instance = design.instanceOf(pin);
    if (instance === NONE) return;
    const arcs = this.local.arcsOf(instance);
    for (let i = 0; i < arcs.length; i++) {
      if (arcs[i].from !== design.indexOf(pin) || arcs[i].kind !== "logic") continue;
      const at = 4 * (design.firstArcOf(instance) + arcs[i].index);
      pinLambda[2 * pin + RISE] += arcLambda[at] + arcLambda[at + 1];
      pinLambda[2 * pin + FALL] += arcLambda[at + 2] + arcLambda[at + 3];
    }
  }
}
