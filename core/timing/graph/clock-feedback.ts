import { NONE, type PinId } from "../../design/ids.ts";
import { mastersFirst, pinsOfClock } from "./clock-network.ts";
import type { LoopCut } from "./levels.ts";
import { closureOf, isGate, type Topology } from "./topology.ts";

export interface ClockFeedback {
  /** The inputs whose arcs are cut. */
  readonly pins: Set<PinId>;
  /** The vertices that lead to them. */
  readonly cone: Set<PinId>;
  /** The cuts that lose a clock or break a combinational loop, of which the user must be told. */
  readonly loopCuts: LoopCut[];
}

/**
 * Cuts each cycle that passes through the clock network at the arc by which it comes back into that network, so that
 * every register keeps its clock. The usual one is a clock multiplexer or gate under the control of a register that it
 * clocks, which is no combinational loop at all.
 */
export function cutClockFeedback(graph: Topology): ClockFeedback {
  const { design, arcs, vertexOf } = graph;
  const network = new Set(
    mastersFirst(design.constraints.clocks).flatMap((clock) => [
      ...pinsOfClock(design, clock, (instance) => arcs.of(instance)),
    ]),
  );
  const ranks = new Map([...network].map((pin, rank) => [pin, rank]));
  const feedback: ClockFeedback = { pins: new Set(), cone: new Set(), loopCuts: [] };
  for (const [output, rank] of ranks) {
    if (design.isPort(output) || !design.drives(output)) continue;
    const instance = design.instanceOf(output);
    const vertex = vertexOf[output] as PinId;
    for (const arc of arcs.of(instance)) {
      const input = design.pinOf(instance, arc.from);
      const source = vertexOf[input] as PinId;
      if (arc.kind !== "logic" || arc.to !== design.indexOf(output) || source === NONE) continue;
      if ((ranks.get(input) ?? Infinity) < rank) continue;
      const cone = closureOf(graph, "fanin", [source]);
      if (!cone.has(vertex)) continue;
      if (ranks.has(input) || closureOf(graph, "fanin", [source], (from) => isGate(graph, from)).has(vertex))
        feedback.loopCuts.push({ from: input, to: output });
      arcs.cut(instance, arc);
      feedback.pins.add(input);
      for (const member of cone) feedback.cone.add(member);
    }
  }
  return feedback;
}
