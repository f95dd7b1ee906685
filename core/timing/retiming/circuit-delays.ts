import { FALL, type InstanceId, NONE, type PinId, RISE } from "../../design/ids.ts";
import { flipFlopOf } from "../../design/registers.ts";
import type { Timer } from "../timer.ts";
import type { MovableRegister } from "./movable.ts";

const finiteOr = (value: number, otherwise: number): number => (Number.isFinite(value) ? value : otherwise);

function median(values: readonly number[]): number {
  return values.filter(Number.isFinite).sort((a, b) => a - b)[values.filter(Number.isFinite).length >> 1] ?? 0;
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

  /** Of the vertex for an input, or for another start of paths that stays where it is. */
  ofSource(driver: PinId): number {
    return Math.max((driver === NONE ? 0 : finiteOr(this.arrivalAt(driver), 0)) + this.setup, 0);
  }

  ofSink(pin: PinId): number {
    return Math.max(finiteOr(this.marginAt(pin), 0) - this.setup, 0);
  }

  /** From the driver of a pin's net to the pin, or on to the output if `isOfGate`. −∞ if no signal can pass. */
  ofConnection(pin: PinId, isOfGate: boolean, isFromRegister: boolean): number {
    const { design, local } = this.timer;
    const driver = local.driverOf(pin);
    if (driver === NONE) return -Infinity;
    const start = this.arrivalAt(driver);
    // A register is slow because of its load, which remains whatever comes to drive it.
    const burden = isFromRegister ? Math.max(finiteOr(start, 0) - this.launch, 0) : 0;
    const timeAt = (edge: number): number =>
      (start === -Infinity ? 0 : local.arrivalNs(driver, edge) - start) + local.wireDelayNs(pin, edge);
    let delay = isOfGate ? -Infinity : Math.max(timeAt(RISE), timeAt(FALL));
    const gate = design.instanceOf(pin);
    for (const arc of isOfGate ? local.arcsOf(gate) : []) {
      for (let transition = 0; transition < 4 && arc.from === design.indexOf(pin); transition++) {
        if (arc.delayNs[transition] === undefined) continue;
        delay = Math.max(delay, finiteOr(timeAt(transition >> 1) + local.arcDelayNs(gate, arc, transition), -Infinity));
      }
    }
    return delay + burden - design.crossingNs(driver, pin);
  }

  private arrivalAt(pin: PinId): number {
    return Math.max(this.timer.local.arrivalNs(pin, RISE), this.timer.local.arrivalNs(pin, FALL));
  }

  /** What a path that ends at the pin needs of the period beyond its arrival. */
  private marginAt(pin: PinId): number {
    const { timer } = this;
    return timer.local.driverOf(pin) === NONE
      ? Number.NaN
      : timer.clockPeriodNs - timer.local.slackNs(pin) - this.arrivalAt(pin);
  }

  private launchOf(register: InstanceId): number {
    const { design } = this.timer;
    const { inputCount, pins } = design.cellOf(register);
    const outputs = pins.slice(inputCount).map((_, index) => design.pinOf(register, inputCount + index));
    return Math.max(...outputs.filter((pin) => design.netOf(pin) !== NONE).map((pin) => this.arrivalAt(pin)));
  }
}
