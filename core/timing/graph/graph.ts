import { IdSet, IntList, withRoom } from "../../base/arrays.ts";
import type { Design } from "../../design/design.ts";
import { type InstanceId, type NetId, NONE, type PinId } from "../../design/ids.ts";
import { ActiveArcs, isTieCell } from "./active-arcs.ts";
import { type ClockFeedback, cutClockFeedback } from "./clock-feedback.ts";
import { ClockRoles, DATA, IDEAL_CLOCK } from "./clock-roles.ts";
import { EarlyCone } from "./early-cone.ts";
import { InnerPoints } from "./inner-points.ts";
import { Levels } from "./levels.ts";

export { DATA, IDEAL_CLOCK };

/** The events that the graph sends to the analyses that use it. */
export interface GraphObserver {
  /** Arrays by pin and arc must now have at least these lengths. */
  grow(pinCount: number, arcCount: number): void;
  /** The vertex's arcs or its load may have changed. */
  vertexChanged(vertex: PinId): void;
  /** The pin's check, or what feeds it, may have changed. */
  sinkChanged(pin: PinId): void;
  everythingChanged(): void;
}

/**
 * The timing graph, read off the design rather than copied from it. A vertex is a driver with its whole net: the
 * net's first driver, an output that has no net, or the source of a clock that nothing drives. Arcs of cells join the vertices.
 *
 * Edits are only noted as they come; `sync` works out what they mean. The few that can alter constants, clocks, loops
 * or the set of endpoints make it start afresh.
 */
export class TimingGraph {
  readonly arcs: ActiveArcs;
  readonly levels: Levels;
  readonly innerPoints: InnerPoints;
  readonly clocks: ClockRoles;
  readonly earlyCone: EarlyCone;
  /** Each pin's vertex, or `NONE` if nothing drives it. */
  vertexOf: Int32Array = new Int32Array(0);
  /** By vertex. */
  role: Uint8Array = new Uint8Array(0);
  private readonly staleNets = new IdSet<NetId>();
  private readonly staleInstances = new IdSet<InstanceId>();
  private readonly rewiredPins = new IdSet<PinId>();
  /** The instances whose removal would change the constants or the endpoints. */
  private readonly keyInstances = new Set<InstanceId>();
  private readonly clockSources: ReadonlySet<PinId>;
  /** By net that has no driver, the first pin on it at which a clock starts. */
  private readonly undrivenSources = new Map<NetId, PinId>();
  private readonly scratch = new IntList<PinId>();
  private syncedRevision = -1;
  private needsRebuild = true;
  /** False as long as no net has had two drivers, which spares most designs a look-up at every vertex. */
  private mayShareNets = false;
  private pinRoom = 0;
  private arcRoom = 0;

  constructor(
    readonly design: Design,
    private readonly observer: GraphObserver,
  ) {
    this.arcs = new ActiveArcs(design);
    this.levels = new Levels(this);
    this.innerPoints = new InnerPoints(design);
    this.clocks = new ClockRoles(this);
    this.earlyCone = new EarlyCone(this);
    this.clockSources = new Set(design.constraints.clocks.flatMap((clock) => clock.sources));
  }

  instanceChanged(instance: InstanceId): void {
    this.staleInstances.add(instance);
  }

  connectionChanged(pin: PinId, net: NetId): void {
    this.staleNets.add(net);
    this.rewiredPins.add(pin);
  }

  floorplanChanged(): void {
    this.needsRebuild = true;
  }

  isVertex(pin: PinId): boolean {
    return this.vertexOf[pin] === pin && this.design.hasPin(pin);
  }

  /** Whether a register's clock pin uses the design's global clock, because no other clock reaches it. */
  isOnGlobalClock(clockPin: PinId): boolean {
    return this.design.constraints.globalClock !== undefined && !this.clocks.reaches(clockPin);
  }

  /** With `Design.nextPin`, walks the pins of a vertex, its driver among them. */
  firstPin(vertex: PinId): PinId {
    const net = this.design.netOf(vertex);
    return net === NONE ? vertex : this.design.firstPin(net);
  }

  /** The next driver of a vertex after `driver`, or `NONE`. Only three-state nets have more than the vertex itself. */
  nextDriver(vertex: PinId, driver: PinId): PinId {
    return this.mayShareNets ? this.findNextDriver(vertex, driver) : NONE;
  }

  private findNextDriver(vertex: PinId, driver: PinId): PinId {
    const { design } = this;
    const net = design.netOf(vertex);
    if (net === NONE || design.driverCountOf(net) <= 1) return NONE;
    let pin = driver === vertex ? design.firstPin(net) : design.nextPin(driver);
    while (pin !== NONE && (pin === vertex || !design.drives(pin))) pin = design.nextPin(pin);
    return pin;
  }

  /** Appends the vertices that arcs from `pin` lead to. Arcs through latches are left out unless asked for. */
  addSuccessors(pin: PinId, throughLatches: boolean, into: IntList<PinId>): void {
    const { design } = this;
    const instance = design.instanceOf(pin);
    if (instance === NONE) return;
    const index = design.indexOf(pin);
    const arcs = this.arcs.of(instance);
    for (let i = 0; i < arcs.length; i++) {
      const arc = arcs[i];
      if (arc.from !== index || (arc.kind === "latch" && !throughLatches)) continue;
      into.push(this.vertexOf[design.pinOf(instance, arc.to)] as PinId);
    }
  }

  /** Fills `into` with the vertices that `vertex` leads to, once for each arc. Arcs through latches are left out. */
  listFanout(vertex: PinId, into: IntList<PinId>): void {
    into.clear();
    for (let pin = this.firstPin(vertex); pin !== NONE; pin = this.design.nextPin(pin))
      this.addSuccessors(pin, false, into);
  }

  /** The inverse of `listFanout`. */
  listFanin(vertex: PinId, into: IntList<PinId>): void {
    const { design } = this;
    into.clear();
    for (let driver = vertex; driver !== NONE; driver = this.nextDriver(vertex, driver)) {
      const instance = design.instanceOf(driver);
      if (instance === NONE) continue;
      const arcs = this.arcs.of(instance);
      for (let i = 0; i < arcs.length; i++) {
        const source = this.vertexOf[design.pinOf(instance, arcs[i].from)] as PinId;
        if (arcs[i].to === design.indexOf(driver) && arcs[i].kind !== "latch" && source !== NONE) into.push(source);
      }
    }
  }

  sync(): void {
    const { design } = this;
    if (design.revision === this.syncedRevision && !this.needsRebuild) return;
    this.syncedRevision = design.revision;
    if (design.pinIdLimit > this.pinRoom || design.arcIdLimit > this.arcRoom) this.grow();
    while (this.staleInstances.size > 0) this.syncInstance(this.staleInstances.pop());
    while (this.rewiredPins.size > 0) this.syncRewiredPin(this.rewiredPins.pop());
    while (this.staleNets.size > 0) this.syncNet(this.staleNets.pop());
    if (this.needsRebuild || !this.levels.repair()) this.rebuild();
    else this.earlyCone.spread(this.observer);
  }

  private grow(): void {
    this.vertexOf = withRoom(this.vertexOf, this.design.pinIdLimit, NONE);
    this.pinRoom = this.vertexOf.length;
    this.arcRoom = Math.max(this.arcRoom, Math.ceil(1.125 * this.design.arcIdLimit));
    this.role = withRoom(this.role, this.pinRoom);
    this.levels.grow(this.pinRoom);
    this.earlyCone.grow(this.pinRoom);
    this.observer.grow(this.pinRoom, this.arcRoom);
  }

  private findVertex(pin: PinId): PinId {
    const net = this.design.netOf(pin);
    if (net === NONE) return this.design.drives(pin) || this.clockSources.has(pin) ? pin : NONE;
    const driver = this.design.driverOf(net);
    return driver !== NONE ? driver : (this.undrivenSources.get(net) ?? NONE);
  }

  private syncInstance(instance: InstanceId): void {
    const { design } = this;
    const exists = design.hasInstance(instance);
    if (this.keyInstances.has(instance) !== (exists && this.isKeyInstance(instance))) this.needsRebuild = true;
    if (!exists || this.needsRebuild) return;
    for (let index = design.cellOf(instance).pins.length - 1; index >= 0; index--) {
      const pin = design.pinOf(instance, index);
      const vertex = this.findVertex(pin);
      if (this.vertexOf[pin] !== vertex || design.netOf(pin) === NONE) this.rewiredPins.add(pin);
      // An ideal clock does not depend on its load, and visiting all its sinks would make resizing a register slow.
      if (vertex !== NONE && this.role[vertex] !== IDEAL_CLOCK) this.observer.vertexChanged(vertex);
      this.observer.sinkChanged(pin);
    }
  }

  private syncRewiredPin(pin: PinId): void {
    const { design } = this;
    const old = this.vertexOf[pin];
    const instance = design.instanceOf(pin);
    if ((old !== NONE && this.role[old] !== DATA) || this.clockSources.has(pin)) this.needsRebuild = true;
    this.vertexOf[pin] = design.hasPin(pin) ? this.findVertex(pin) : NONE;
    this.levels.invalidateOrder();
    if (!design.hasPin(pin) || this.needsRebuild) return;
    // An input that has lost its net may have lost its constant.
    if (instance !== NONE && this.arcs.isRestricted(instance) && this.vertexOf[pin] === NONE) this.needsRebuild = true;
    this.touchSink(pin);
    if (design.drives(pin)) this.touchVertex(this.vertexOf[pin] as PinId);
  }

  private syncNet(net: NetId): void {
    const { design } = this;
    if (this.arcs.isConstantNet(net) || this.undrivenSources.has(net)) this.needsRebuild = true;
    if (!design.hasNet(net) || this.needsRebuild) return;
    const vertex = design.driverOf(net);
    this.mayShareNets ||= design.driverCountOf(net) > 1;
    for (let pin = design.firstPin(net); pin !== NONE; pin = design.nextPin(pin)) {
      if (this.vertexOf[pin] === vertex) continue;
      if (this.clocks.reaches(pin)) this.needsRebuild = true;
      this.vertexOf[pin] = vertex;
      this.touchSink(pin);
    }
    if (vertex === NONE) return;
    const owner = design.instanceOf(vertex);
    // A gate with constant inputs may now hold this net at a constant.
    const mayBeConstant =
      owner !== NONE &&
      this.arcs.isRestricted(owner) &&
      !this.arcs.of(owner).some((arc) => arc.to === design.indexOf(vertex));
    if (this.role[vertex] !== DATA || mayBeConstant || design.constraints.caseValues.has(vertex))
      this.needsRebuild = true;
    this.touchVertex(vertex);
  }

  private touchVertex(vertex: PinId): void {
    this.observer.vertexChanged(vertex);
    this.levels.recheck(vertex);
    this.earlyCone.recheck(vertex);
    if (this.clocks.dependsOnFaninOf(vertex)) this.needsRebuild = true;
  }

  private touchSink(pin: PinId): void {
    const { design, scratch } = this;
    this.observer.sinkChanged(pin);
    this.earlyCone.recheckSink(pin);
    scratch.clear();
    this.addSuccessors(pin, true, scratch);
    for (let i = 0; i < scratch.length; i++) {
      // The output's own vertex may not have been looked up yet; it will be touched when it is.
      if (scratch.get(i) !== NONE && design.hasPin(scratch.get(i))) this.touchVertex(scratch.get(i));
    }
  }

  private isKeyInstance(instance: InstanceId): boolean {
    const cell = this.design.cellOf(instance);
    return cell.checks.length > 0 || isTieCell(cell);
  }

  private rebuild(): void {
    const { design } = this;
    this.needsRebuild = false;
    this.undrivenSources.clear();
    for (const pin of this.clockSources) {
      const net = design.netOf(pin);
      if (net !== NONE && this.findVertex(pin) === NONE) this.undrivenSources.set(net, pin);
    }
    this.vertexOf.fill(NONE);
    for (let pin = 0 as PinId; pin < design.pinIdLimit; pin++)
      if (design.hasPin(pin)) this.vertexOf[pin] = this.findVertex(pin);
    for (let net = 0 as NetId; net < design.netIdLimit; net++) this.mayShareNets ||= design.driverCountOf(net) > 1;
    this.keyInstances.clear();
    for (let instance = 0 as InstanceId; instance < design.instanceIdLimit; instance++) {
      if (design.hasInstance(instance) && this.isKeyInstance(instance)) this.keyInstances.add(instance);
    }
    this.arcs.rebuild();
    this.levels.rebuild();
    this.clocks.rebuild(this.levels.loopCuts.length > 0 ? this.recutLoops() : undefined);
    this.earlyCone.rebuild();
    this.observer.everythingChanged();
  }

  /** Levelisation cuts a loop wherever it comes upon it, which might part a clock from its registers. */
  private recutLoops(): ClockFeedback {
    this.arcs.rebuild();
    const feedback = cutClockFeedback(this);
    this.levels.rebuild();
    this.levels.loopCuts.push(...feedback.loopCuts);
    return feedback;
  }
}
