import { IntList } from "../../base/arrays.ts";
import type { Clock } from "../../design/constraints.ts";
import type { Design } from "../../design/design.ts";
import { type InstanceId, NONE, type PinId } from "../../design/ids.ts";
import type { Arc } from "../../design/library/cell.ts";
import type { ClockFeedback } from "./clock-feedback.ts";
import { pinsOfClock } from "./clock-network.ts";
import { isEndpoint } from "./inner-points.ts";
import { closureOf, isGate, type Topology } from "./topology.ts";

/**
 * What a vertex carries. The nets of an ideal clock have no load. Those of a timed clock have: it is propagated, or goes
 * on to serve as data. A vertex on a generated clock's source path counts as a timed clock's.
 */
export const DATA = 0;
export const IDEAL_CLOCK = 1;
export const TIMED_CLOCK = 2;

/** Finds the clock network in the timing graph, and gives each vertex its role. */
export class ClockRoles {
  /** The inputs at which a clock's own registers feed back into its network. Their arcs are cut. */
  feedbackPins: ReadonlySet<PinId> = new Set();
  private readonly design: Design;
  private isReached = new Uint8Array(0);
  /** By generated clock that has a propagated master: the vertices between the two. */
  private readonly sourcePaths = new Map<Clock, Set<PinId>>();
  private fragile = new Set<PinId>();
  private readonly neighbours = new IntList<PinId>();

  constructor(private readonly graph: Topology) {
    this.design = graph.design;
  }

  /** Whether any clock reaches the pin. */
  reaches(pin: PinId): boolean {
    return pin < this.isReached.length && this.isReached[pin] === 1;
  }

  isOnSourcePath(generated: Clock, vertex: PinId): boolean {
    return this.sourcePaths.get(generated)?.has(vertex) ?? false;
  }

  /** Whether rewiring the inputs of the vertex could change a source path, or which arcs feed back. */
  dependsOnFaninOf(vertex: PinId): boolean {
    return this.fragile.size > 0 && this.fragile.has(vertex);
  }

  rebuild(feedback: ClockFeedback | undefined): void {
    const { design } = this;
    this.feedbackPins = feedback?.pins ?? new Set();
    this.fragile = feedback?.cone ?? new Set();
    this.isReached = new Uint8Array(design.pinIdLimit);
    this.graph.role.fill(DATA);
    const vertices = new Set<PinId>();
    const needDelays = design.constraints.clocks.flatMap((clock) => this.markClock(clock, vertices));
    const isTimed = (vertex: PinId): boolean => this.graph.role[vertex] === TIMED_CLOCK || this.isUsedAsData(vertex);
    this.markTimedUpTo([...needDelays, ...[...vertices].filter(isTimed)]);
    this.sourcePaths.clear();
    for (const clock of design.constraints.clocks) {
      if (clock.master?.clock.isPropagated) this.markSourcePaths(clock, clock.master.clock);
    }
  }

  /** Adds the clock's vertices to `vertices`. Returns those from which on it is propagated, though it starts ideal. */
  private markClock(clock: Clock, vertices: Set<PinId>): PinId[] {
    const { design } = this;
    const { role, vertexOf, arcs } = this.graph;
    const arcsOf = (instance: InstanceId): readonly Arc[] => arcs.of(instance);
    const pins = pinsOfClock(design, clock, arcsOf);
    for (const pin of pins) {
      const vertex = vertexOf[pin] as PinId;
      this.isReached[pin] = 1;
      if (role[vertex] === DATA) vertices.add(vertex);
      role[vertex] = Math.max(role[vertex], clock.isPropagated ? TIMED_CLOCK : IDEAL_CLOCK);
    }
    const turns = [...design.constraints.clockPins].flatMap(([pin, at]) =>
      at.isPropagated && pins.has(pin) ? pin : [],
    );
    for (const pin of pinsOfClock(design, clock, arcsOf, turns)) role[vertexOf[pin]] = TIMED_CLOCK;
    return turns.map((pin) => vertexOf[pin] as PinId);
  }

  /** Whether anything but a clock pin depends on when the vertex switches. */
  private isUsedAsData(vertex: PinId): boolean {
    const { design, graph, neighbours } = this;
    const { ends, relatedPins } = graph.innerPoints;
    for (let pin = graph.firstPin(vertex); pin !== NONE; pin = design.nextPin(pin)) {
      if (ends.has(pin) || relatedPins.has(pin) || (pin !== vertex && isEndpoint(design, pin))) return true;
      if (design.drives(pin) || design.isPort(pin)) continue;
      if (!this.reaches(pin) && !this.reaches(vertex)) return true;
      if (design.cellPinOf(pin).isClock) continue;
      neighbours.clear();
      graph.addSuccessors(pin, false, neighbours);
      if (neighbours.view().some((next) => graph.role[next] === DATA)) return true;
    }
    return false;
  }

  /** Gives loads to the clock network before `vertices`, back to a port or a register, whose clock pin has its ideal slew. */
  private markTimedUpTo(vertices: readonly PinId[]): void {
    const { role } = this.graph;
    const timed = closureOf(this.graph, "fanin", vertices, (from, to) => role[to] !== DATA && isGate(this.graph, from));
    for (const vertex of timed) role[vertex] = TIMED_CLOCK;
  }

  private markSourcePaths(clock: Clock, master: Clock): void {
    const { graph } = this;
    const verticesOf = ({ sources }: Clock): PinId[] => sources.map((pin) => graph.vertexOf[pin] as PinId);
    const roots = verticesOf(master);
    const cone = closureOf(graph, "fanin", verticesOf(clock), (from) => !roots.includes(from));
    const starts = roots.filter((root) => cone.has(root));
    const paths = closureOf(graph, "fanout", starts, (_, to) => cone.has(to));
    for (const vertex of cone) this.fragile.add(vertex);
    for (const vertex of paths) graph.role[vertex] = TIMED_CLOCK;
    this.sourcePaths.set(clock, paths);
  }
}
