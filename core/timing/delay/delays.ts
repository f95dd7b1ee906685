import { withRoom } from "../../base/arrays.ts";
import type { Design } from "../../design/design.ts";
import { type Bound, FALL, NONE, type PinId, RISE } from "../../design/ids.ts";
import { DATA, IDEAL_CLOCK, type TimingGraph } from "../graph/graph.ts";
import type { DelayModel } from "./delay-model.ts";
import { Derating } from "./derating.ts";
import { DriverDelay } from "./driver-delay.ts";
import type { Loads } from "./loads.ts";
import { idealSlewScale, thresholdDelayPerSlew } from "./thresholds.ts";

/** What has changed at a pin. New slews need new delays downstream, while new times need only new arrivals. */
export const TIMES = 1;
export const SLEWS = 2;

/** The slews, by edge, that ideal clocks have at the pins of a net. Undefined where there is no such clock. */
export interface ClockSlews {
  at(pin: PinId): Float64Array | undefined;
}

/** The slews and delays of one bound, derated as for data. They do not depend on which clock launched a signal. */
export class Delays {
  /** By `2 * pin + edge`. In single precision, a change stops propagating after half as many gates. */
  slewNs: Float32Array = new Float32Array(0);
  /** From the pin's vertex, by `2 * pin + edge`. */
  wireNs: Float64Array = new Float64Array(0);
  /** By `4 * arc + transition`. */
  arcNs: Float64Array = new Float64Array(0);
  /** What an input's load adds to its driver's delay, not derated, by `2 * port index + edge`. */
  readonly driveNs: Float64Array;
  readonly derating: Derating;
  private readonly design: Design;
  private readonly driverDelay: DriverDelay;

  constructor(
    private readonly graph: TimingGraph,
    private readonly loads: Loads,
    private readonly model: DelayModel,
    bound: Bound,
  ) {
    this.design = graph.design;
    this.driverDelay = new DriverDelay(model, bound);
    this.derating = new Derating(this.design, bound);
    this.driveNs = new Float64Array(2 * this.design.ports.length);
  }

  grow(pinCount: number, arcCount: number): void {
    this.slewNs = withRoom(this.slewNs, 2 * pinCount);
    this.wireNs = withRoom(this.wireNs, 2 * pinCount);
    this.arcNs = withRoom(this.arcNs, 4 * arcCount);
  }

  /** What the load of an input adds to the time of a signal that starts there. It is derated like the wire. */
  driveDelayNs(pin: PinId, isClock: boolean, edge: number): number {
    const { design } = this;
    if (!design.isPort(pin) || !design.drives(pin)) return 0;
    return this.driveNs[2 * design.indexOf(pin) + edge] * this.derating.ofWire(pin, isClock, edge);
  }

  /** Times the arcs into a vertex. Its own slews are left in `driverDelay`, for `timeWire`. */
  timeGate(vertex: PinId): void {
    const { design, graph, driverDelay } = this;
    this.loads.update(vertex, graph.role[vertex] === IDEAL_CLOCK || !design.drives(vertex));
    driverDelay.begin(this.loads, vertex);
    for (let driver = vertex; driver !== NONE; driver = graph.nextDriver(vertex, driver)) {
      if (design.isPort(driver)) this.addPortSlews(driver);
      else this.addGateSlews(driver);
    }
    driverDelay.settleSlews();
    for (let driver = vertex; driver !== NONE; driver = graph.nextDriver(vertex, driver)) {
      if (design.isPort(driver)) this.writePortDelays(driver);
      else this.writeGateDelays(driver);
    }
  }

  /** Times the vertex's wire. `clockSlews` override the slews at clock pins. Says what changed. */
  timeWire(vertex: PinId, clockSlews: ClockSlews | undefined): number {
    const { design, model, slewNs, wireNs } = this;
    const { elmoreNs } = this.loads;
    const role = this.graph.role[vertex];
    const commonDerate = this.derating.ofAllWires;
    const chargesCrossings = role === DATA && design.crossingDelayNs > 0;
    const { mixesThresholds } = design.library;
    let changes = 0;
    for (let pin = this.graph.firstPin(vertex); pin !== NONE; pin = design.nextPin(pin)) {
      const takesIdeal =
        clockSlews !== undefined && (role === IDEAL_CLOCK || (!design.isPort(pin) && design.cellPinOf(pin).isClock));
      const idealSlewNs = takesIdeal ? clockSlews.at(pin) : undefined;
      const isIdeal = idealSlewNs !== undefined;
      const crossingNs = chargesCrossings ? design.crossingNs(vertex, pin) : 0;
      for (let edge = RISE; edge <= FALL; edge++) {
        const driverSlewNs = this.driverDelay.slewNs[edge];
        const derate = commonDerate ?? this.derating.ofWire(pin, false, edge);
        let slew = Math.fround(isIdeal ? idealSlewNs[edge] : model.sinkSlewNs(elmoreNs[pin], driverSlewNs));
        let delay = derate * model.wireDelayNs(elmoreNs[pin], driverSlewNs) + crossingNs;
        if (mixesThresholds && isIdeal) slew = Math.fround(slew * idealSlewScale(design, pin, edge));
        else if (mixesThresholds) delay += derate * slew * thresholdDelayPerSlew(design, vertex, pin, edge);
        if (slew !== slewNs[2 * pin + edge]) changes |= SLEWS;
        if (delay !== wireNs[2 * pin + edge]) changes |= TIMES;
        slewNs[2 * pin + edge] = slew;
        wireNs[2 * pin + edge] = delay;
      }
    }
    return changes;
  }

  private addGateSlews(driver: PinId): void {
    const { design, graph, slewNs } = this;
    const instance = design.instanceOf(driver);
    const output = design.indexOf(driver);
    const arcs = graph.arcs.of(instance);
    for (let i = 0; i < arcs.length; i++) {
      if (arcs[i].to !== output) continue;
      const input = design.pinOf(instance, arcs[i].from);
      if (graph.vertexOf[input] === NONE) slewNs[2 * input] = slewNs[2 * input + 1] = 0;
      this.driverDelay.addSlews(arcs[i], slewNs, 2 * input);
    }
  }

  private writeGateDelays(driver: PinId): void {
    const { design, graph } = this;
    const instance = design.instanceOf(driver);
    const output = design.indexOf(driver);
    const firstArc = design.firstArcOf(instance);
    const arcs = graph.arcs.of(instance);
    for (let i = 0; i < arcs.length; i++) {
      const arc = arcs[i];
      if (arc.to !== output) continue;
      const at = 4 * (firstArc + arc.index);
      this.driverDelay.writeDelays(arc, this.slewNs, 2 * design.pinOf(instance, arc.from), this.arcNs, at);
      this.derating.scaleArc(instance, undefined, this.arcNs, at);
    }
  }

  private addPortSlews(pin: PinId): void {
    const port = this.design.constraints.ports.get(pin);
    for (let edge = RISE; edge <= FALL; edge++) this.driverDelay.addSlew(edge, this.driverDelay.portSlewNs(port, edge));
  }

  private writePortDelays(pin: PinId): void {
    const port = this.design.constraints.ports.get(pin);
    for (let edge = RISE; edge <= FALL; edge++)
      this.driveNs[2 * this.design.indexOf(pin) + edge] = this.driverDelay.portDelayNs(port, edge);
  }
}
