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
    const { design, model } = this.engine;
    const derate = design.constraints.derates.dataNet[LATE];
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
    for (let edge = RISE; edge <= FALL; edge++) {
      const outside = port?.drivingCells[edge];
      driverDelay.addSlew(edge, outside ? driverDelay.drivenSlewNs(outside, edge) : (port?.inputSlewNs[edge] ?? 0));
    }
    driverDelay.settleSlews();
    for (let edge = RISE; edge <= FALL; edge++) {
      const outside = port?.drivingCells[edge];
      const unloadedNs =
        local.arrivalNs(driver, edge) - analyses[LATE].delays.driveNs[2 * design.indexOf(driver) + edge];
      this.arrivalNs[edge] = unloadedNs + (outside ? driverDelay.drivenDelayNs(outside, edge) : 0);
    }
  }

  private timeGate(driver: PinId): void {
    const { driverDelay, local, arrivalNs } = this;
    const { design, analyses } = this.engine;
    const { slewNs } = analyses[LATE].delays;
    const instance = design.instanceOf(driver);
    const output = design.indexOf(driver);
    const arcs = local.arcsOf(instance);
    this.delayNs = withRoom(this.delayNs, 4 * design.cellOf(instance).arcs.length);
    for (const arc of arcs)
      if (arc.to === output) driverDelay.addSlews(arc, slewNs, 2 * design.pinOf(instance, arc.from));
    driverDelay.settleSlews();
    const derate = design.constraints.derates.dataCell[LATE];
    arrivalNs[RISE] = arrivalNs[FALL] = -Infinity;
    for (const arc of arcs) {
      if (arc.to !== output) continue;
      driverDelay.writeDelays(arc, slewNs, 2 * design.pinOf(instance, arc.from), derate, this.delayNs, 4 * arc.index);
      for (let transition = 0; transition < 4; transition++) {
        const timeNs = local.arcStartNs(instance, arc, transition) + this.delayNs[4 * arc.index + transition];
        if (timeNs > arrivalNs[transition & 1]) arrivalNs[transition & 1] = timeNs;
      }
    }
  }
}
