import { IntList } from "../../base/arrays.ts";
import type { Design } from "../../design/design.ts";
import type { PinId } from "../../design/ids.ts";
import type { ActiveArcs } from "./active-arcs.ts";
import type { InnerPoints } from "./inner-points.ts";

/** The timing graph, as the parts that it is made of see it. `TimingGraph` describes each member. */
export interface Topology {
  readonly design: Design;
  readonly arcs: ActiveArcs;
  readonly vertexOf: Int32Array;
  readonly role: Uint8Array;
  readonly innerPoints: InnerPoints;
  isVertex(pin: PinId): boolean;
  firstPin(vertex: PinId): PinId;
  addSuccessors(pin: PinId, throughLatches: boolean, into: IntList<PinId>): void;
  listFanin(vertex: PinId, into: IntList<PinId>): void;
  listFanout(vertex: PinId, into: IntList<PinId>): void;
}

/** `starts`, and the vertices that can be reached from them by steps that `mayStep` allows. */
export function closureOf(
  graph: Topology,
  direction: "fanin" | "fanout",
  starts: Iterable<PinId>,
  mayStep: (from: PinId, to: PinId) => boolean = () => true,
): Set<PinId> {
  const found = new Set(starts);
  const neighbours = new IntList<PinId>();
  for (const vertex of found) {
    if (direction === "fanin") graph.listFanin(vertex, neighbours);
    else graph.listFanout(vertex, neighbours);
    for (let i = 0; i < neighbours.length; i++) if (mayStep(vertex, neighbours.get(i))) found.add(neighbours.get(i));
  }
  return found;
}

/** Whether a vertex is the output of a cell that has only logic arcs. */
export function isGate({ design, arcs }: Topology, vertex: PinId): boolean {
  return !design.isPort(vertex) && arcs.of(design.instanceOf(vertex)).every(({ kind }) => kind === "logic");
}
