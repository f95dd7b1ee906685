import { withRoom } from "../../base/arrays.ts";
import { inject } from "../../base/services.ts";
import type { Design } from "../../design/design.ts";
import { FALL, type InstanceId, LATE, NONE, type PinId, RISE } from "../../design/ids.ts";
import type { Cell } from "../../design/library/cell.ts";
import type { Exchange } from "../../logic/symmetry.ts";
import { Drive, type LocalTiming } from "../../timing/estimate/local-timing.ts";
import { Limits } from "../../timing/limits.ts";
import { Timer } from "../../timing/timer.ts";
import { type MultiplierStep, Multipliers } from "./multipliers.ts";
import type { Prices } from "./prices.ts";
import { latenessPrice, type Rates } from "./rates.ts";
import { type PriceTerm, PriceTerms } from "./terms.ts";

/** Below this λ, a gate's timing is not worth pricing. */
const NEGLIGIBLE_LAMBDA = 1e-9;
/** Inputs are held a little inside their drivers' limits, since other sinks may grow too. */
const LIMIT_MARGIN = 0.98;

/**
 * Lagrangian prices (Flach et al., TCAD 2014; Sharma et al., ICCAD 2017). A move is worth its change in Σ λ·delay plus
 * weighted area. One backward pass also finds that sum's derivative by every slew and every load, so a move is priced
 * from its own gate alone, without timing its neighbours.
 */
export class LagrangianPrices implements Prices {
  rates: Rates = { areaNsPerUm2: 0, wireNsPerUm: 0, excessNs: 0, lateness: 0, slackFloorNs: 0 };
  private updates = 0;
  private readonly multipliers: Multipliers;
  /** By `2 * pin + edge`. A driver's is that of its whole net. */
  private slewPrices: Float64Array = new Float64Array(0);
  /** By `2 * driver + edge`, for each femtofarad. */
  private loadPrices: Float64Array = new Float64Array(0);
  /** By driver: its slower edge's delay for each femtofarad. */
  private driveNsPerFf: Float64Array = new Float64Array(0);
  /** By `4 * arc + transition`: the price of slew at the arc's input, through this transition. */
  private arcSlewPrices: Float64Array = new Float64Array(0);
  private readonly drive = new Drive();
  private readonly design: Design;
  private readonly local: LocalTiming;

  constructor(
    @inject(Timer) private readonly timer: Timer,
    @inject(Limits) private readonly limits: Limits,
    @inject(PriceTerms) private readonly terms: Required<PriceTerm>,
  ) {
    this.design = timer.design;
    this.local = timer.local;
    this.multipliers = new Multipliers(timer);
  }

  get updateCount(): number {
    return this.updates;
  }

  update(step: MultiplierStep): void {
    const order = this.timer.topologicalOrder();
    this.timer.update();
    this.updates++;
    this.grow();
    this.multipliers.updateEndpoints(step);
    for (let i = order.length - 1; i >= 0; i--) {
      if (!this.local.carriesData(order[i])) continue;
      this.multipliers.updateArcs(order[i], step);
      this.reprice(order[i]);
    }
  }

  reprice(driver: PinId): void {
    const { design, local, drive } = this;
    this.grow();
    this.multipliers.conserve(driver);
    const { slewPrices, loadPrices } = this;
    const net = design.netOf(driver);
    let rise = 0;
    let fall = 0;
    for (let pin = net === NONE ? driver : design.firstPin(net); pin !== NONE; pin = design.nextPin(pin)) {
      this.gatherSlewPrices(pin);
      rise += slewPrices[2 * pin + RISE];
      fall += slewPrices[2 * pin + FALL];
    }
    slewPrices[2 * driver + RISE] = rise;
    slewPrices[2 * driver + FALL] = fall;
    local.measureDrive(driver, drive);
    this.driveNsPerFf[driver] = Math.max(drive.delayNsPerFf[RISE], drive.delayNsPerFf[FALL]);
    for (let edge = RISE; edge <= FALL; edge++) {
      loadPrices[2 * driver + edge] =
        this.lambda(driver, edge) * drive.delayNsPerFf[edge] + this.slewPrice(driver, edge) * drive.slewNsPerFf[edge];
      if (!design.isPort(driver)) this.priceInputSlews(driver, edge);
    }
  }

  repriceGate(instance: InstanceId): void {
    const { pins, inputCount } = this.design.cellOf(instance);
    for (let index = pins.length - 1; index >= inputCount; index--) this.reprice(this.design.pinOf(instance, index));
  }

  mostGainAt(instance: InstanceId): number {
    const { design, local } = this;
    const cell = design.cellOf(instance);
    const arcs = local.arcsOf(instance);
    let gain = 0;
    for (let slot = 0; slot < 4 * arcs.length; slot++) {
      gain +=
        this.arcLambda(instance, arcs[slot >> 2].index, slot & 3) *
          local.arcDelayNs(instance, arcs[slot >> 2], slot & 3) || 0;
    }
    for (let index = 0; index < cell.pins.length; index++) {
      const pin = design.pinOf(instance, index);
      if (index < cell.inputCount) gain += this.loadPrice(pin) * cell.pins[index].capacitanceFf;
      else {
        gain +=
          this.slewPrice(pin, RISE) * local.slewNs(pin, RISE) + this.slewPrice(pin, FALL) * local.slewNs(pin, FALL);
        gain += latenessPrice(this.rates, local.slackNs(pin)) + this.rates.excessNs * this.limits.excessOf(pin);
      }
    }
    return gain;
  }

  exchange(instance: InstanceId, exchange: Exchange): void {
    this.multipliers.exchange(instance, exchange);
  }

  inherit(copy: InstanceId, gate: InstanceId, inverts = false): void {
    this.grow();
    this.multipliers.inherit(copy, gate, inverts);
  }

  apportion(gate: InstanceId, shares: readonly number[]): void {
    this.grow();
    this.multipliers.apportion(gate, shares);
  }

  lambda(pin: PinId, edge: number): number {
    return this.multipliers.pinLambda[2 * pin + edge];
  }

  arcLambda(instance: InstanceId, arcIndex: number, transition: number): number {
    return this.multipliers.arcLambda[4 * (this.design.firstArcOf(instance) + arcIndex) + transition];
  }

  slewPrice(pin: PinId, edge: number): number {
    return this.slewPrices[2 * pin + edge];
  }

  loadPrice(pin: PinId): number {
    const { local } = this;
    if (!local.carriesData(pin)) return 0;
    const driver = local.driverOf(pin);
    const wireNsPerFf = local.elmoreNs(pin) / (local.loadFf(driver, RISE) + 1e-9);
    return (
      this.loadPrices[2 * driver + RISE] +
      this.loadPrices[2 * driver + FALL] +
      wireNsPerFf * (this.lambda(driver, RISE) + this.lambda(driver, FALL))
    );
  }

  delayNsPerFf(driver: PinId): number {
    return this.driveNsPerFf[driver];
  }

  wirePrice(pin: PinId): number {
    return this.rates.wireNsPerUm + this.loadPrice(pin) * this.design.wire.ffPerUm;
  }

  ofCell(cell: Cell): number {
    return this.terms.ofCell(cell, this.rates);
  }

  ofGate(instance: InstanceId, cell: Cell, sources?: ArrayLike<number>): number {
    const { design, local, rates } = this;
    const { arcs, delayNs, slewNs, slackNs } = local.estimateGate(instance, cell, sources);
    let price = this.ofCell(cell);
    for (let i = 0; i < arcs.length; i++) {
      const arc = arcs[i];
      const lambdaIndex =
        sources === undefined || arc.from >= cell.inputCount ? arc.index : arcBetween(cell, sources[arc.from], arc.to);
      for (let transition = 0; transition < 4; transition++) {
        if (arc.delayNs[transition] !== undefined)
          price += this.arcLambda(instance, lambdaIndex, transition) * delayNs[4 * arc.index + transition];
      }
    }
    for (let index = cell.inputCount; index < cell.pins.length; index++) {
      const pin = design.pinOf(instance, index);
      price +=
        this.slewPrice(pin, RISE) * slewNs[2 * index + RISE] + this.slewPrice(pin, FALL) * slewNs[2 * index + FALL];
      price +=
        rates.excessNs *
        this.limits.excessAs(pin, cell.pins[index], Math.max(slewNs[2 * index + RISE], slewNs[2 * index + FALL]));
    }
    for (let index = 0; index < cell.inputCount; index++) {
      const pin = design.pinOf(instance, sources === undefined ? index : sources[index]);
      if (!local.carriesData(pin)) continue;
      if (cell.checks.length > 0) price += this.setupPrice(pin, cell);
      const addedFf = cell.pins[index].capacitanceFf - design.cellPinOf(pin).capacitanceFf;
      if (addedFf !== 0) price += this.addedLoadPrice(pin, addedFf);
    }
    return price + latenessPrice(this.rates, slackNs);
  }

  /** What more capacitance at a sink costs its net: in delay, in excess over limits, and in lateness. */
  private addedLoadPrice(pin: PinId, addedFf: number): number {
    const driver = this.local.driverOf(pin);
    const slackNs = this.local.slackNs(driver);
    const lateness =
      latenessPrice(this.rates, slackNs - this.driveNsPerFf[driver] * addedFf) - latenessPrice(this.rates, slackNs);
    return this.loadPrice(pin) * addedFf + this.rates.excessNs * this.addedExcess(pin, addedFf) + lateness;
  }

  private setupPrice(pin: PinId, cell: Cell): number {
    const { local } = this;
    return (
      this.lambda(pin, RISE) * local.setupChangeNs(pin, RISE, cell) +
      this.lambda(pin, FALL) * local.setupChangeNs(pin, FALL, cell)
    );
  }

  /** How much further over its slew or load limit a net goes with more capacitance at one sink. */
  private addedExcess(pin: PinId, addedFf: number): number {
    const { local, limits } = this;
    const driver = local.driverOf(pin);
    const loadFf = Math.max(local.loadFf(driver, RISE), local.loadFf(driver, FALL));
    const slewNs = Math.max(local.slewNs(pin, RISE), local.slewNs(pin, FALL));
    const ratio = Math.max(
      loadFf / limits.maxLoadFf(driver),
      slewNs / Math.min(limits.maxSlewNs(pin), limits.maxSlewNs(driver)),
    );
    return Math.max(ratio * (1 + addedFf / (loadFf + 1e-9)), LIMIT_MARGIN) - Math.max(ratio, LIMIT_MARGIN);
  }

  private grow(): void {
    const { pinIdLimit, arcIdLimit } = this.design;
    this.multipliers.grow();
    if (pinIdLimit <= this.driveNsPerFf.length && 4 * arcIdLimit <= this.arcSlewPrices.length) return;
    this.driveNsPerFf = withRoom(this.driveNsPerFf, pinIdLimit);
    this.slewPrices = withRoom(this.slewPrices, 2 * this.driveNsPerFf.length);
    this.loadPrices = withRoom(this.loadPrices, 2 * this.driveNsPerFf.length);
    this.arcSlewPrices = withRoom(this.arcSlewPrices, 4 * arcIdLimit);
  }

  private gatherSlewPrices(pin: PinId): void {
    const { design, local, slewPrices, arcSlewPrices } = this;
    for (let edge = RISE; edge <= FALL; edge++) {
      const endLambda = this.multipliers.endLambda[2 * pin + edge];
      slewPrices[2 * pin + edge] =
        endLambda > NEGLIGIBLE_LAMBDA ? endLambda * Math.max(local.setupPerSlew(pin, edge), 0) : 0;
    }
    const instance = design.instanceOf(pin);
    if (instance === NONE) return;
    const arcs = local.arcsOf(instance);
    for (let i = 0; i < arcs.length; i++) {
      if (arcs[i].from !== design.indexOf(pin) || arcs[i].kind !== "logic") continue;
      const at = 4 * (design.firstArcOf(instance) + arcs[i].index);
      slewPrices[2 * pin + RISE] += arcSlewPrices[at] + arcSlewPrices[at + 1];
      slewPrices[2 * pin + FALL] += arcSlewPrices[at + 2] + arcSlewPrices[at + 3];
    }
  }

  /** An input's slew adds to its arc's delay. If that arc also gives the output its slew, it adds to that too. */
  private priceInputSlews(driver: PinId, edge: number): void {
    const { design, local, arcSlewPrices } = this;
    const { model } = local;
    const instance = design.instanceOf(driver);
    const arcs = local.arcsOf(instance);
    const loadFf = local.loadFf(driver, edge);
    const outputPrice = this.slewPrice(driver, edge);
    for (let slot = edge; slot < 4 * arcs.length; slot += 2) {
      const arc = arcs[slot >> 2];
      const transition = slot & 3;
      if (arc.to !== design.indexOf(driver)) continue;
      const at = 4 * (design.firstArcOf(instance) + arc.index) + transition;
      arcSlewPrices[at] = 0;
      if (arc.delayNs[transition] === undefined || arc.kind !== "logic") continue;
      const slewNs = local.slewNs(design.pinOf(instance, arc.from), transition >> 1);
      const lowNs = 0.8 * slewNs;
      const highNs = 1.2 * slewNs + 1e-6;
      const lambda = this.multipliers.arcLambda[at];
      let price = 0;
      if (lambda > NEGLIGIBLE_LAMBDA) {
        price +=
          lambda *
          (model.gateDelayNs(arc, transition, highNs, loadFf, LATE) -
            model.gateDelayNs(arc, transition, lowNs, loadFf, LATE));
      }
      if (outputPrice > NEGLIGIBLE_LAMBDA) {
        // Only the part of the rise that lies above the other arcs' slews reaches the output.
        const highOutputNs = model.gateSlewNs(arc, transition, highNs, loadFf, LATE);
        const outputNs = local.slewNs(driver, edge);
        if (highOutputNs > outputNs) price += 2 * outputPrice * (highOutputNs - outputNs);
      }
      arcSlewPrices[at] = Math.max(price / (highNs - lowNs), 0);
    }
  }
}

/** The index of the cell's arc between two pins. Symmetric inputs have the same arcs, so there is one. */
function arcBetween(cell: Cell, from: number, to: number): number {
  let index = cell.arcs.length - 1;
  while (index > 0 && (cell.arcs[index].from !== from || cell.arcs[index].to !== to)) index--;
  return index;
}
