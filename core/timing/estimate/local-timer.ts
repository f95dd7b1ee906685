import type { Design } from "../../design/design.ts";
import { FALL, type InstanceId, LATE, NONE, type PinId, RISE } from "../../design/ids.ts";
import type { Arc, Cell } from "../../design/library/cell.ts";
import type { DelayModel } from "../delay/delay-model.ts";
import { DriverDelay } from "../delay/driver-delay.ts";
import { RECORD, WIRE_FF } from "../delay/loads.ts";
import { DATA } from "../graph/graph.ts";
import type { Analysis } from "../search/analysis.ts";
import type { Engine } from "../search/engine.ts";
import type { Drive, GateEstimate, LocalTiming, NetEstimate } from "./local-timing.ts";
import { NetEstimator } from "./net-estimator.ts";

/** Reads the engine's arrays as they stand, without propagating anything. */
export class LocalTimer implements LocalTiming {
  readonly model: DelayModel;
  private readonly design: Design;
  private readonly late: Analysis;
  private readonly driverDelay: DriverDelay;
  private readonly estimate: GateEstimate;
  private readonly netEstimate: NetEstimate;

  constructor(private readonly engine: Engine) {
    this.design = engine.design;
    this.model = engine.model;
    this.late = engine.analyses[LATE];
    this.driverDelay = new DriverDelay(engine.model, LATE);
    const most = (count: (cell: Cell) => number): number =>
      this.design.library.cells.reduce((top, cell) => Math.max(top, count(cell)), 0);
    const pinSlots = 2 * most((cell) => cell.pins.length);
    this.estimate = {
      arcs: [],
      delayNs: new Float64Array(4 * most((cell) => cell.arcs.length)),
      slewNs: new Float32Array(pinSlots),
      arrivalNs: new Float64Array(pinSlots),
      slackNs: 0,
    };
    this.netEstimate = new NetEstimator(engine, this);
  }

  refresh(pin: PinId): void {
    const { graph } = this.engine;
    graph.sync();
    if (this.late.isWhollyStale) this.engine.updateRequired(LATE);
    if (graph.vertexOf[pin] !== NONE) this.late.refresh(graph.vertexOf[pin] as PinId);
  }

  refreshDriver(driver: PinId): boolean {
    if (!this.design.hasPin(driver)) return false;
    this.refresh(driver);
    return this.driverOf(driver) === driver && this.carriesData(driver);
  }

  refreshAround(instance: InstanceId): void {
    const pinCount = this.design.cellOf(instance).pins.length;
    for (let index = 0; index < pinCount; index++) this.refresh(this.design.pinOf(instance, index));
  }

  refreshRequired(pin: PinId): void {
    const vertex = this.engine.graph.vertexOf[pin] as PinId;
    if (vertex !== NONE) this.late.refreshRequired(vertex);
  }

  driverOf(pin: PinId): PinId {
    return pin === NONE ? NONE : (this.engine.graph.vertexOf[pin] as PinId);
  }

  levelOf(pin: PinId): number {
    return this.engine.graph.levels.of[this.driverOf(pin)];
  }

  carriesData(pin: PinId): boolean {
    const { vertexOf, role, arcs } = this.engine.graph;
    return vertexOf[pin] !== NONE && role[vertexOf[pin]] === DATA && arcs.valueAt(pin) === undefined;
  }

  arcsOf(instance: InstanceId): readonly Arc[] {
    return this.engine.graph.arcs.of(instance);
  }

  slewNs(pin: PinId, edge: number): number {
    return this.driverOf(pin) === NONE ? 0 : this.late.delays.slewNs[2 * pin + edge];
  }

  arrivalNs(pin: PinId, edge: number): number {
    const vertex = this.driverOf(pin);
    return vertex === NONE
      ? -Infinity
      : this.late.store.worstNs[2 * vertex + edge] + this.late.delays.wireNs[2 * pin + edge];
  }

  requiredNs(pin: PinId, edge: number): number {
    return this.driverOf(pin) === NONE ? Infinity : this.late.required.timeNs[2 * pin + edge];
  }

  slackNs(pin: PinId): number {
    return Math.min(
      this.requiredNs(pin, RISE) - this.arrivalNs(pin, RISE),
      this.requiredNs(pin, FALL) - this.arrivalNs(pin, FALL),
    );
  }

  wireDelayNs(pin: PinId, edge: number): number {
    return this.late.delays.wireNs[2 * pin + edge];
  }

  elmoreNs(pin: PinId): number {
    return this.engine.loads.elmoreNs[pin];
  }

  loadFf(driver: PinId, edge: number): number {
    return this.engine.loads.records[RECORD * this.driverOf(driver) + edge];
  }

  wireLoadFf(driver: PinId): number {
    return this.engine.loads.records[RECORD * this.driverOf(driver) + WIRE_FF];
  }

  pinLoadFf(pin: PinId): number {
    if (!this.design.isPort(pin)) return this.design.cellPinOf(pin).capacitanceFf;
    const port = this.design.constraints.ports.get(pin);
    return port === undefined ? 0 : port.pinLoadFf[0] + port.wireLoadFf[0];
  }

  arcDelayNs(instance: InstanceId, arc: Arc, transition: number): number {
    return this.late.delays.arcNs[4 * (this.design.firstArcOf(instance) + arc.index) + transition];
  }

  arcStartNs(instance: InstanceId, arc: Arc, transition: number): number {
    const { design } = this;
    if (arc.kind === "logic") return this.arrivalNs(design.pinOf(instance, arc.from), transition >> 1);
    // The start of a clock-to-output arc includes the clock's latency, which the arrival at the clock pin may not.
    return this.arrivalNs(design.pinOf(instance, arc.to), transition & 1) - this.arcDelayNs(instance, arc, transition);
  }

  arcSlackNs(instance: InstanceId, arc: Arc, transition: number): number {
    if (this.driverOf(this.design.pinOf(instance, arc.from)) === NONE) return Infinity;
    return this.late.required.arcSlackNs[4 * (this.design.firstArcOf(instance) + arc.index) + transition];
  }

  endpointSlackNs(pin: PinId, edge: number): number {
    return this.late.endSlackNs(pin, edge);
  }

  setupPerSlew(pin: PinId, edge: number): number {
    const { design } = this;
    if (design.isPort(pin)) return 0;
    const instance = design.instanceOf(pin);
    const slewNs = this.slewNs(pin, edge);
    const stepNs = 0.1 * slewNs + 1e-6;
    for (const check of this.engine.endpoints.checksOf(instance)) {
      const table = check.marginNs[edge];
      if (check.pin !== design.indexOf(pin) || table === undefined || check.kind === "hold" || check.kind === "removal")
        continue;
      const clockSlewNs = this.slewNs(design.pinOf(instance, check.clockPin), check.clockEdge);
      return (table.at(clockSlewNs, slewNs + stepNs, LATE) - table.at(clockSlewNs, slewNs, LATE)) / stepNs;
    }
    return 0;
  }

  setupChangeNs(pin: PinId, edge: number, cell: Cell): number {
    const { design } = this;
    const instance = design.instanceOf(pin);
    const marginNs = (size: Cell): number => {
      const check = size.checks.find(
        ({ pin: index, kind }) => index === design.indexOf(pin) && (kind === "setup" || kind === "recovery"),
      );
      if (check === undefined) return 0;
      return (
        check.marginNs[edge]?.at(
          this.slewNs(design.pinOf(instance, check.clockPin), check.clockEdge),
          this.slewNs(pin, edge),
          LATE,
        ) ?? 0
      );
    };
    return marginNs(cell) - marginNs(design.cellOf(instance));
  }

  estimateGate(instance: InstanceId, cell: Cell, sources?: ArrayLike<number>): GateEstimate {
    const { design, estimate, driverDelay } = this;
    estimate.arcs = this.engine.graph.arcs.asCell(instance, cell);
    estimate.slackNs = Infinity;
    const { arcs, delayNs, slewNs, arrivalNs } = estimate;
    for (let index = 0; index < cell.pins.length; index++) {
      const pin = design.pinOf(instance, sources !== undefined && index < cell.inputCount ? sources[index] : index);
      for (let edge = RISE; edge <= FALL; edge++) {
        slewNs[2 * index + edge] = this.slewNs(pin, edge);
        arrivalNs[2 * index + edge] = this.arrivalNs(pin, edge);
      }
    }
    for (let output = cell.inputCount; output < cell.pins.length; output++) {
      const pin = design.pinOf(instance, output);
      driverDelay.begin(this.engine.loads, this.driverOf(pin));
      for (let i = 0; i < arcs.length; i++)
        if (arcs[i].to === output) driverDelay.addSlews(arcs[i], slewNs, 2 * arcs[i].from);
      driverDelay.settleSlews();
      for (let i = 0; i < arcs.length; i++) {
        if (arcs[i].to !== output) continue;
        driverDelay.writeDelays(arcs[i], slewNs, 2 * arcs[i].from, delayNs, 4 * arcs[i].index);
        this.late.delays.derating.scaleArc(instance, cell, delayNs, 4 * arcs[i].index);
      }
      for (let edge = RISE; edge <= FALL; edge++) {
        slewNs[2 * output + edge] = driverDelay.slewNs[edge];
        arrivalNs[2 * output + edge] = this.estimatedArrivalNs(instance, output, edge);
        estimate.slackNs = Math.min(estimate.slackNs, this.requiredNs(pin, edge) - arrivalNs[2 * output + edge]);
      }
    }
    return estimate;
  }

  estimateNet(driver: PinId): NetEstimate {
    this.netEstimate.time(driver);
    return this.netEstimate;
  }

  measureDrive(driver: PinId, into: Drive): void {
    const { design, driverDelay, model } = this;
    const instance = design.instanceOf(driver);
    for (let edge = RISE; edge <= FALL; edge++) into.delayNsPerFf[edge] = into.slewNsPerFf[edge] = 0;
    if (instance === NONE) {
      for (let edge = RISE; edge <= FALL; edge++) {
        const outside = design.constraints.ports.get(driver);
        if (outside?.drivingCells[edge] === undefined && outside?.driveNsPerFf === undefined) continue;
        const loadFf = this.loadFf(driver, edge) + MIN_LOAD_STEP_FF;
        driverDelay.begin(this.engine.loads, driver);
        driverDelay.loadFf[edge] = 0;
        const unloadedNs = driverDelay.portSlewNs(outside, edge);
        driverDelay.loadFf[edge] = loadFf;
        driverDelay.addSlew(edge, driverDelay.portSlewNs(outside, edge));
        driverDelay.settleSlews();
        into.slewNsPerFf[edge] = (driverDelay.slewNs[edge] - unloadedNs) / loadFf;
        into.delayNsPerFf[edge] = Math.max(driverDelay.portDelayNs(outside, edge) / loadFf, 0);
      }
      return;
    }
    const arcs = this.arcsOf(instance);
    for (let edge = RISE; edge <= FALL; edge++) {
      // The arc that sets the arrival represents the gate.
      let latest = -1;
      let latestNs = -Infinity;
      for (let slot = edge; slot < 4 * arcs.length; slot += 2) {
        const arc = arcs[slot >> 2];
        if (arc.to !== design.indexOf(driver) || arc.delayNs[slot & 3] === undefined) continue;
        const timeNs =
          this.arrivalNs(design.pinOf(instance, arc.from), (slot & 3) >> 1) + this.arcDelayNs(instance, arc, slot & 3);
        if (latest < 0 || timeNs > latestNs) [latest, latestNs] = [slot, timeNs];
      }
      if (latest < 0) continue;
      const arc = arcs[latest >> 2];
      const transition = latest & 3;
      const slewNs = this.slewNs(design.pinOf(instance, arc.from), transition >> 1);
      const lowFf = 0.8 * this.loadFf(driver, edge);
      const highFf = 1.2 * this.loadFf(driver, edge) + MIN_LOAD_STEP_FF;
      into.delayNsPerFf[edge] =
        (model.gateDelayNs(arc, transition, slewNs, highFf, LATE) -
          model.gateDelayNs(arc, transition, slewNs, lowFf, LATE)) /
        (highFf - lowFf);
      into.slewNsPerFf[edge] =
        (model.gateSlewNs(arc, transition, slewNs, highFf, LATE) -
          model.gateSlewNs(arc, transition, slewNs, lowFf, LATE)) /
        (highFf - lowFf);
    }
  }

  private estimatedArrivalNs(instance: InstanceId, output: number, edge: number): number {
    const { arcs, delayNs, arrivalNs } = this.estimate;
    let latestNs = -Infinity;
    for (let i = 0; i < arcs.length; i++) {
      const arc = arcs[i];
      if (arc.to !== output || arc.kind === "latch") continue;
      for (let inputEdge = RISE; inputEdge <= FALL; inputEdge++) {
        const transition = 2 * inputEdge + edge;
        const startNs =
          arc.kind === "logic" ? arrivalNs[2 * arc.from + inputEdge] : this.arcStartNs(instance, arc, transition);
        const timeNs = startNs + delayNs[4 * arc.index + transition];
        if (timeNs > latestNs) latestNs = timeNs;
      }
    }
    return latestNs;
  }
}

const MIN_LOAD_STEP_FF = 0.01;
