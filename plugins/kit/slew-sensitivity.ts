/** How much delay a change of slew at one sink causes further on, from the tables of the gates that follow it. */

import { type InstanceId, NONE, type PinId, type Timer } from "tauten";
import { type Arc, LATE } from "tauten/design";
import { slopeBetween } from "./linear-gate.ts";
import { worstSinkOf } from "./worst-paths.ts";

/** Slopes are taken over this share of a slew, to either side. */
const SPREAD = 0.2;

/** How much later the worst path through a sink ends for each unit of slew there, over the next `gates` gates. */
export function delayPerSlew(timer: Timer, sink: PinId, edge: number, gates = 2): number {
  const { design, local } = timer;
  if (sink === NONE || design.isPort(sink)) return 0;
  const gate = design.instanceOf(sink);
  let leastNs = local.endpointSlackNs(sink, edge);
  let worst: [arc: Arc, transition: number] | undefined;
  for (const arc of local.arcsOf(gate)) {
    for (let transition = 2 * edge; arc.from === design.indexOf(sink) && transition < 2 * edge + 2; transition++) {
      const slackNs = local.arcSlackNs(gate, arc, transition);
      if (slackNs < leastNs) [worst, leastNs] = [[arc, transition], slackNs];
    }
  }
  if (worst === undefined) return Math.max(local.setupPerSlew(sink, edge), 0);
  const [arc, transition] = worst;
  const loadFf = local.loadFf(design.pinOf(gate, arc.to), transition & 1);
  const own = slopeAt(local.slewNs(sink, edge), (slewNs) =>
    local.model.gateDelayNs(arc, transition, slewNs, loadFf, LATE),
  );
  return own + (gates > 1 ? passedOn(timer, gate, arc, transition, gates - 1) : 0);
}

/**
 * The same for the late paths that pass the sink's gate by its other inputs, since the slowest input gives the output
 * its slew. A path counts in full at the worst slack, and not at all from `belowSlackNs` up.
 */
export function sideDelayPerSlew(
  timer: Timer,
  sink: PinId,
  edge: number,
  [worstNs, belowSlackNs]: readonly number[],
): number {
  const { design, local } = timer;
  if (design.isPort(sink)) return 0;
  const gate = design.instanceOf(sink);
  let cost = 0;
  for (const arc of local.arcsOf(gate)) {
    if (arc.from !== design.indexOf(sink) || arc.kind !== "logic") continue;
    const output = design.pinOf(gate, arc.to);
    for (let transition = 2 * edge; transition < 2 * edge + 2; transition++) {
      const slackNs = local.requiredNs(output, transition & 1) - local.arrivalNs(output, transition & 1);
      const isSide = arc.delayNs[transition] !== undefined && local.arcSlackNs(gate, arc, transition) > slackNs + 1e-9;
      if (isSide && slackNs < belowSlackNs)
        cost += (passedOn(timer, gate, arc, transition, 1) * (belowSlackNs - slackNs)) / (belowSlackNs - worstNs);
    }
  }
  return cost;
}

/** The cost, behind a gate, of slew at one arc's input. It gets there only as far as no other arc's is worse. */
function passedOn(timer: Timer, gate: InstanceId, arc: Arc, transition: number, gates: number): number {
  const { design, local } = timer;
  const output = design.pinOf(gate, arc.to);
  const edge = transition & 1;
  const loadFf = local.loadFf(output, edge);
  const inputNs = (from: number, way: number): number => local.slewNs(design.pinOf(gate, from), way >> 1);
  let othersNs = 0;
  for (const other of local.arcsOf(gate)) {
    for (let way = edge; other.to === arc.to && way < 4; way += 2) {
      if (other.delayNs[way] === undefined || (other === arc && way === transition)) continue;
      othersNs = Math.max(othersNs, local.model.gateSlewNs(other, way, inputNs(other.from, way), loadFf, LATE));
    }
  }
  const share = slopeAt(inputNs(arc.from, transition), (slewNs) =>
    Math.max(local.model.gateSlewNs(arc, transition, slewNs, loadFf, LATE), othersNs),
  );
  return share && share * delayPerSlew(timer, worstSinkOf(timer, output), edge, gates);
}

function slopeAt(slewNs: number, timeNs: (slewNs: number) => number): number {
  return Math.max(slopeBetween((1 - SPREAD) * slewNs, (1 + SPREAD) * slewNs + 1e-6, timeNs), 0);
}
