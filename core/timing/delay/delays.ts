import { withRoom } from "../../base/arrays.ts";
import type { Design } from "../../design/design.ts";
import { type Bound, EARLY, FALL, NONE, type PinId, RISE } from "../../design/ids.ts";
import { DATA, IDEAL_CLOCK, type TimingGraph } from "../graph/graph.ts";
import type { DelayModel } from "./delay-model.ts";
import { DriverDelay } from "./driver-delay.ts";
import type { Loads } from "./loads.ts";
import { idealSlewScale, thresholdDelayPerSlew } from "./thresholds.ts";

/** What has changed at a pin. New slews need new delays downstream, while new times need only new arrivals. */
export const TIMES = 1;
export const SLEWS = 2;

/** The slews and delays of one bound. They do not depend on which clock launched a signal. */
export class Delays {
  /** By `2 * pin + edge`. In single precision, a change stops propagating after half as many gates. */
  slewNs: Float32Array = new Float32Array(0);
  /** From the pin's vertex, by `2 * pin + edge`. */
  wireNs: Float64Array = new Float64Array(0);
  /** By `4 * arc + transition`. */
  arcNs: Float64Array = new Float64Array(0);
  /** What an input's load adds to its driving cell's delay, by `2 * port index + edge`. */
  readonly driveNs: Float64Array;
  private readonly design: Design;
  private readonly driverDelay: DriverDelay;

  constructor(
    private readonly graph: TimingGraph,
    private readonly loads: Loads,
    private readonly model: DelayModel,
    private readonly bound: Bound,
  ) {
    this.design = graph.design;
    this.driverDelay = new DriverDelay(model, bound);
    this.driveNs = new Float64Array(2 * this.design.ports.length);
  }

  grow(pinCount: number, arcCount: number): void {
    this.slewNs = withRoom(this.slewNs, 2 * pinCount);
    this.wireNs = withRoom(this.wireNs, 2 * pinCount);
    this.arcNs = withRoom(this.arcNs, 4 * arcCount);
  }

  /** Times the arcs into a vertex. Its own slews are left in `driverDelay`, for `timeWire`. */
  timeGate(vertex: PinId): void {
    const { design, graph, driverDelay } = this;
    this.loads.update(vertex, graph.role[vertex] === IDEAL_CLOCK);
    driverDelay.begin(this.loads, vertex);
    for (let driver = vertex; driver !== NONE; driver = graph.nextDriver(vertex, driver)) {
      if (design.isPort(driver)) this.addPortSlews(driver);
      else this.addGateSlews(driver, vertex);
    }
    driverDelay.settleSlews();
    for (let driver = vertex; driver !== NONE; driver = graph.nextDriver(vertex, driver)) {
      if (design.isPort(driver)) this.writePortDelays(driver);
      else this.writeGateDelays(driver, vertex);
    }
  }

  /** Times the vertex's wire. `idealSlewNs`, by edge, overrides the slews at clock pins. Says what changed. */
  timeWire(vertex: PinId, idealSlewNs: Float64Array | undefined): number {
    const { design, model, slewNs, wireNs } = this;
    const { elmoreNs } = this.loads;
    const { derates } = design.constraints;
    const role = this.graph.role[vertex];
    const derate = (role === DATA ? derates.dataNet : derates.clockNet)[this.bound];
    const chargesCrossings = role === DATA && design.crossingDelayNs > 0;
    const { mixesThresholds } = design.library;
    let changes = 0;
    for (let pin = this.graph.firstPin(vertex); pin !== NONE; pin = design.nextPin(pin)) {
      const isIdeal =
        idealSlewNs !== undefined && (role === IDEAL_CLOCK || (!design.isPort(pin) && design.cellPinOf(pin).isClock));
      const crossingNs = chargesCrossings ? design.crossingNs(vertex, pin) : 0;
      for (let edge = RISE; edge <= FALL; edge++) {
        const driverSlewNs = this.driverDelay.slewNs[edge];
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

  private addGateSlews(driver: PinId, vertex: PinId): void {
    const { design, graph, slewNs } = this;
    const instance = design.instanceOf(driver);
    const output = design.indexOf(driver);
    const arcs = graph.arcs.of(instance);
    // Setup checks need the early clock. Ignoring a clock gate's enable here avoids computing the early timing of all
    // data.
    const ignoresData = this.bound === EARLY && graph.role[vertex] !== DATA;
    for (let i = 0; i < arcs.length; i++) {
      if (arcs[i].to !== output) continue;
      const input = design.pinOf(instance, arcs[i].from);
      const source = graph.vertexOf[input];
      if (source === NONE) slewNs[2 * input] = slewNs[2 * input + 1] = 0;
      if (!ignoresData || (source !== NONE && graph.role[source] !== DATA))
        this.driverDelay.addSlews(arcs[i], slewNs, 2 * input);
    }
  }

  private writeGateDelays(driver: PinId, vertex: PinId): void {
    const { design, graph } = this;
    const instance = design.instanceOf(driver);
    const output = design.indexOf(driver);
    const firstArc = design.firstArcOf(instance);
    const arcs = graph.arcs.of(instance);
    const { derates } = design.constraints;
    const derate = (graph.role[vertex] === DATA ? derates.dataCell : derates.clockCell)[this.bound];
    for (let i = 0; i < arcs.length; i++) {
      const arc = arcs[i];
      if (arc.to !== output) continue;
      this.driverDelay.writeDelays(
        arc,
        this.slewNs,
        2 * design.pinOf(instance, arc.from),
        derate,
        this.arcNs,
        4 * (firstArc + arc.index),
      );
    }
  }

  private addPortSlews(pin: PinId): void {
    const port = this.design.constraints.ports.get(pin);
    for (let edge = RISE; edge <= FALL; edge++) {
      const driver = port?.drivingCells[2 * this.bound + edge];
      this.driverDelay.addSlew(
        edge,
        driver ? this.driverDelay.drivenSlewNs(driver, edge) : (port?.inputSlewNs[2 * this.bound + edge] ?? 0),
      );
    }
  }

  private writePortDelays(pin: PinId): void {
    const port = this.design.constraints.ports.get(pin);
    for (let edge = RISE; edge <= FALL; edge++) {
      const driver = port?.drivingCells[2 * this.bound + edge];
      this.driveNs[2 * this.design.indexOf(pin) + edge] = driver ? this.driverDelay.drivenDelayNs(driver, edge) : 0;
    }
  }
}
