import type { RetimingGraph } from "./graph.ts";
import type { MovableRegister } from "./movable.ts";

/** By vertex: a register of the one class that may cross it in some direction. Undefined if none may. */
export type Models = readonly (MovableRegister | undefined)[];

export interface Crossable {
  readonly models: Models;
  /** By vertex: how many registers may cross it before one of another class would. */
  readonly limits: Float64Array;
}

/**
 * Finds which class of register can cross each vertex in one direction: that of the nearest registers on all of its
 * inputs, or all of its outputs, if they agree. `registerOn` gives one of an edge's registers, which are of one class.
 */
export function crossable(
  graph: RetimingGraph,
  direction: "forward" | "backward",
  registerOn: (edge: number) => MovableRegister | undefined,
  onlyClass: MovableRegister | undefined,
): Crossable {
  const isForward = direction === "forward";
  const [suppliers, takers] = isForward ? [graph.from, graph.to] : [graph.to, graph.from];
  const edgesInto = (vertex: number): Int32Array => (isForward ? graph.faninOf(vertex) : graph.fanoutOf(vertex));
  const models: (MovableRegister | undefined)[] = new Array(graph.vertexCount).fill(undefined);
  for (const vertex of isForward ? graph.order : graph.order.toReversed()) {
    if (graph.isFixed(vertex)) continue;
    const offered = Array.from(edgesInto(vertex), (edge) => registerOn(edge) ?? models[suppliers[edge]]);
    // A constant can make registers of any class, which is of use only where there is no choice.
    if (offered.length === 0) models[vertex] = isForward ? onlyClass : undefined;
    else if (offered.every((model) => model?.classKey === offered[0]?.classKey)) models[vertex] = offered[0];
  }
  const limits = Float64Array.from(models, (model) => (model === undefined ? 0 : Infinity));
  for (let edge = 0; edge < graph.edgeCount; edge++) {
    if (models[suppliers[edge]]?.classKey !== models[takers[edge]]?.classKey)
      limits[takers[edge]] = Math.min(limits[takers[edge]], graph.registers[edge]);
  }
  return { models, limits };
}
