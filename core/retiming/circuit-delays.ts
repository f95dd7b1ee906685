import { flipFlopOf } from "../design/edits/registers.ts";
import { FALL, type InstanceId, NONE, type PinId, RISE } from "../design/ids.ts";
import type { Timer } from "../timing/timer.ts";
import type { MovableRegister } from "./movable.ts";

const finiteOr = (value: number, otherwise: number): number => (Number.isFinite(value) ? value : otherwise);

function median(values: readonly number[]): number {
  const finite = values.filter(Number.isFinite);
  return finite.sort((a, b) => a - b)[finite.length >> 1] ?? 0;
}

/**
 * The timer's delays as single numbers, which add up to the arrivals that it has now. Crossings between blocks are left
 * out. A typical setup time is charged at the start of every path, so that paths end alike at any register.
 */
export class CircuitDelays {
  readonly registerDelay: number;
  private readonly setup: number;
  private readonly launch: number;

  constructor(
    private readonly timer: Timer,
    registers: readonly MovableRegister[],
  ) {
    const { design } = timer;
    timer.update();
    const dataPins = registers.map(({ instance }) => design.pinOf(instance, flipFlopOf(design, instance)?.data ?? 0));
    this.setup = Math.max(median(dataPins.map((pin) => this.marginAt(pin))), 0);
    this.launch = Math.max(median(registers.map(({ instance }) => this.launchOf(instance))), 0);
    this.registerDelay = this.setup + this.launch;
  }

  /** The delay of the vertex for an input, or for another fixed startpoint. */
  ofSource(driver: PinId): number {
    return Math.max((driver === NONE ? 0 : finiteOr(this.arrivalAt(driver), 0)) + this.setup, 0);
  }

  ofSink(pin: PinId): number {
    return Math.max(finiteOr(this.marginAt(pin), 0) - this.setup, 0);
  }

  /**
   * From the vertex that drives a pin's net to the pin, or on through the pin's gate if `isOfGate`. −∞ if no signal can
   * pass. A gate's vertex stands for its earliest output.
   */
  ofConnection(pin: PinId, isOfGate: boolean, from: "gate" | "register" | "source"): number {
    const { design, local } = this.timer;
    const driver = local.driverOf(pin);
    if (driver === NONE) return -Infinity;
    // A register is slow because of its load, which remains whatever comes to drive it.
    const start =
      from === "register"
        ? this.launch
        : this.arrivalAt(from === "gate" ? this.earliestOutputOf(design.instanceOf(driver)) : driver);
    const timeAt = (edge: number): number => local.arrivalNs(pin, edge) - start - design.crossingNs(driver, pin);
    if (!isOfGate) return finiteOr(Math.max(timeAt(RISE), timeAt(FALL)), 0);
    const gate = design.instanceOf(pin);
    const [input, output] = [design.indexOf(pin), design.indexOf(this.earliestOutputOf(gate))];
    const isTimed = this.arrivalAt(driver) > -Infinity;
    let delay = -Infinity;
    for (const arc of local.arcsOf(gate)) {
      for (let transition = 0; transition < 4 && arc.from === input && arc.to === output; transition++) {
        if (arc.delayNs[transition] === undefined) continue;
        const through = (isTimed ? timeAt(transition >> 1) : 0) + local.arcDelayNs(gate, arc, transition);
        if (through > delay) delay = through;
      }
    }
    return delay;
  }

  private earliestOutputOf(gate: InstanceId): PinId {
    const { design } = this.timer;
    const { inputCount, pins } = design.cellOf(gate);
    if (pins.length === inputCount + 1) return design.pinOf(gate, inputCount);
    const timeAt = (pin: PinId): number =>
      design.netOf(pin) === NONE ? Infinity : finiteOr(this.arrivalAt(pin), Infinity);
    return this.outputsOf(gate).reduce((earliest, pin) => (timeAt(pin) < timeAt(earliest) ? pin : earliest));
  }

  private outputsOf(instance: InstanceId): PinId[] {
    const { design } = this.timer;
    const { inputCount, pins } = design.cellOf(instance);
    return pins.slice(inputCount).map((_, index) => design.pinOf(instance, inputCount + index));
  }

  private arrivalAt(pin: PinId): number {
    return Math.max(this.timer.local.arrivalNs(pin, RISE), this.timer.local.arrivalNs(pin, FALL));
  }

  /** The time that a path which ends at the pin needs after its arrival, such as setup time or output delay. */
  private marginAt(pin: PinId): number {
    const { timer } = this;
    return timer.local.driverOf(pin) === NONE
      ? Number.NaN
      : timer.clockPeriodNs - timer.local.slackNs(pin) - this.arrivalAt(pin);
  }

  private launchOf(register: InstanceId): number {
    const outputs = this.outputsOf(register).filter((pin) => this.timer.design.netOf(pin) !== NONE);
    return Math.max(...outputs.map((pin) => this.arrivalAt(pin)));
  }
}
