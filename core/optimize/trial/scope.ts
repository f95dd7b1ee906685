import type { Design } from "../../design/design.ts";
import { isRebuildable, treeAt } from "../../design/edits/repeater-tree.ts";
import { type InstanceId, NONE, type PinId } from "../../design/ids.ts";
import type { Candidate, CandidateEdit } from "./candidate.ts";

/** What a candidate may change, as far as that can be told before it is applied. */
export interface Scope {
  /** The gates that may be changed, rewired or removed. The nets at all their pins are affected. */
  readonly gates: InstanceId[];
  /** The drivers of further nets that may gain or lose pins. */
  readonly drivers: PinId[];
}

export function scopeOf(design: Design, { edits, refine }: Candidate): Scope {
  const scope: Scope = { gates: [], drivers: [] };
  for (const edit of edits) {
    addEdit(design, edit, scope);
    if (refine !== "size-and-buffer") continue;
    for (const root of outputsOf(design, edit))
      for (const repeater of treeAt(design, root)?.repeaters ?? []) scope.gates.push(repeater);
  }
  return scope;
}

function addEdit(design: Design, edit: CandidateEdit, { gates, drivers }: Scope): void {
  if (edit.kind === "rebuffer") {
    drivers.push(edit.tree.root);
    for (const repeater of edit.tree.repeaters) gates.push(repeater);
  } else if (edit.kind === "replace") {
    drivers.push(...edit.inputs);
    gates.push(design.instanceOf(edit.root), ...edit.replaced);
  } else if (edit.kind === "merge") {
    // Twins may take one signal from different depths of its repeater tree, so paths are followed from its root.
    const upstream = new Set([edit.instance, edit.into]);
    for (const gate of upstream) {
      for (let index = 0; index < design.cellOf(gate).inputCount; index++) {
        const net = design.netOf(design.pinOf(gate, index));
        const fanin = net === NONE || design.driverOf(net) === NONE ? NONE : design.instanceOf(design.driverOf(net));
        if (isRebuildable(design, fanin)) upstream.add(fanin);
      }
    }
    gates.push(...upstream);
  } else gates.push(edit.instance);
}

/** The drivers whose repeater trees the edit's gates will drive. */
function outputsOf(design: Design, edit: CandidateEdit): PinId[] {
  if (edit.kind === "rebuffer") return [];
  if (edit.kind === "replace") return [edit.root];
  return (edit.kind === "merge" ? [edit.instance, edit.into] : [edit.instance]).flatMap((gate) => {
    const { pins, inputCount } = design.cellOf(gate);
    return pins.slice(inputCount).map((_, output) => design.pinOf(gate, inputCount + output));
  });
}
