import { type Design, type InstanceId, NONE, type Timer } from "tauten";
import { canClone, cloneGate, type RepeaterTree } from "tauten/design";
import type { TreeStage } from "tauten/physical";
import { hasOnlyDataInputs } from "../../kit/pin-timing.ts";

/**
 * Whether a tree's gate may be moved, copied or replaced. One that feeds itself may not. Nor may one with a constant
 * input, since each edit of a constant net has the whole design timed again.
 */
export function hasFreeGate(timer: Timer, { root, leaves }: RepeaterTree): boolean {
  const { design } = timer;
  const gate = design.instanceOf(root);
  if (gate === NONE || !canClone(design, gate) || !design.canMove(gate) || !design.canResize(gate)) return false;
  return hasOnlyDataInputs(timer, gate) && leaves.every((leaf) => design.instanceOf(leaf) !== gate);
}

/** A copy that drives nothing yet, on a net of its own. */
export function unloadedCopyOf(design: Design, gate: InstanceId): InstanceId {
  const net = design.netOf(design.outputOf(gate));
  const sink = design.sinksOf(net)[0];
  const copy = cloneGate(design, gate, [sink]);
  design.connect(sink, net);
  return copy;
}

/** The trees of several roots as one list of stages. */
export function joinStages(trees: readonly (readonly TreeStage[])[]): TreeStage[] {
  const all: TreeStage[] = [];
  for (const stages of trees) {
    const offset = all.length;
    for (const stage of stages) all.push({ ...stage, parent: stage.parent < 0 ? -1 : stage.parent + offset });
  }
  return all;
}
