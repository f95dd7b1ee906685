import { withRoom } from "../../base/arrays.ts";
import { FALL, LATE, NONE, type PinId, RISE } from "../../design/ids.ts";
import { DriverDelay } from "../delay/driver-delay.ts";
import { type Loads, RECORD, WIRE_FF } from "../delay/loads.ts";
import type { Engine } from "../search/engine.ts";
import type { LocalTiming, NetEstimate } from "./local-timing.ts";

/** Times one net in scratch arrays of its own. */
export class NetEstimator implements NetEstimate {
  readonly arrivalNs = new Float64Array(2);
  delayNs: Float64Array = new Float64Array(0);
  wireLoadFf = 0;
  private driver: PinId = NONE;
  private readonly loads: Loads;
  private readonly driverDelay: DriverDelay;

  constructor(
    private readonly engine: Engine,
    private readonly local: LocalTiming,
  ) {
    this.loads = engine.loads.blankCopy();
    this.driverDelay = new DriverDelay(engine.model, LATE);
  }

  wireDelayNs(sink: PinId, edge: number): number {
    const { design, model, analyses } = this.engine;
    const derate = analyses[LATE].delays.derating.ofWire(sink, false, edge);
    const wireNs = derate * model.wireDelayNs(this.loads.elmoreNs[sink], this.driverDelay.slewNs[edge]);
    return wireNs + design.crossingNs(this.driver, sink);
  }

  slewNs(pin: PinId, edge: number): number {
    return this.engine.model.sinkSlewNs(this.loads.elmoreNs[pin], this.driverDelay.slewNs[edge]);
  }

  time(driver: PinId): void {
    const { loads } = this;
    const { design } = this.engine;
    this.driver = driver;
    loads.grow(design.pinIdLimit);
    loads.invalidate(driver);
    loads.update(driver, false);
    this.wireLoadFf = loads.records[RECORD * driver + WIRE_FF];
    this.driverDelay.begin(loads, driver);
    if (design.isPort(driver)) this.timePort(driver);
    else this.timeGate(driver);
  }

  private timePort(driver: PinId): void {
    const { driverDelay, local } = this;
    const { design, analyses } = this.engine;
    const port = design.constraints.ports.get(driver);
    const { delays } = analyses[LATE];
    for (let edge = RISE; edge <= FALL; edge++) driverDelay.addSlew(edge, driverDelay.portSlewNs(port, edge));
    driverDelay.settleSlews();
    for (let edge = RISE; edge <= FALL; edge++) {
      const unloadedNs = local.arrivalNs(driver, edge) - delays.driveDelayNs(driver, false, edge);
      const derate = delays.derating.ofWire(driver, false, edge);
      this.arrivalNs[edge] = unloadedNs + derate * driverDelay.portDelayNs(port, edge);
    }
  }

  private timeGate(driver: PinId): void {
    const { driverDelay, local, arrivalNs } = this;
    const { design, analyses } = this.engine;
    const { slewNs, derating } = analyses[LATE].delays;
    const instance = design.instanceOf(driver);
    const output = design.indexOf(driver);
    const arcs = local.arcsOf(instance);
    this.delayNs = withRoom(this.delayNs, 4 * design.cellOf(instance).arcs.length);
    for (const arc of arcs)
      if (arc.to === output) driverDelay.addSlews(arc, slewNs, 2 * design.pinOf(instance, arc.from));
    driverDelay.settleSlews();
    arrivalNs[RISE] = arrivalNs[FALL] = -Infinity;
    for (const arc of arcs) {
      if (arc.to !== output) continue;
      driverDelay.writeDelays(arc, slewNs, 2 * design.pinOf(instance, arc.from), this.delayNs, 4 * arc.index);
      derating.scaleArc(instance, undefined, this.delayNs, 4 * arc.index);
      for (let transition = 0; transition < 4; transition++) {
        const timeNs = local.arcStartNs(instance, arc, transition) + this.delayNs[4 * arc.index + transition];
        if (timeNs > arrivalNs[transition & 1]) arrivalNs[transition & 1] = timeNs;
      }
    }
  }
}
