import type { Cell, Design, PinId } from "tauten";
import type { RepeaterTree } from "tauten/design";
import { centreOf, type Legalizer, placeAt, rebuildTree } from "tauten/physical";
import { joinStages, unloadedCopyOf } from "../common/copies.ts";
import type { Candidate } from "./candidates.ts";
import { replaceGate } from "./complement.ts";

/** The cells that a candidate's indices stand for. */
export interface CandidateCells {
  readonly repeaters: readonly Cell[];
  readonly complements: readonly Cell[];
}

/** Makes a candidate real and legal. Returns the roots of its trees, or undefined if a cell fits nowhere. */
export function insertCandidate(
  design: Design,
  legalizer: Legalizer,
  tree: RepeaterTree,
  { kind, copies }: Candidate,
  cells: CandidateCells,
): PinId[] | undefined {
  const gate = design.instanceOf(tree.root);
  const sinks = kind === "duplicate" ? design.sinksOf(design.netOf(tree.root)) : tree.leaves;
  const roots = kind === "buffer" ? [tree.root] : [tree.root, design.outputOf(unloadedCopyOf(design, gate))];
  for (const [index, copy] of copies.entries()) {
    if (kind === "buffer" && copy.complement < 0) continue;
    const at = kind === "buffer" ? centreOf(design, gate) : copy;
    const present = design.instanceOf(roots[index]);
    const placed =
      copy.complement < 0
        ? present
        : replaceGate(design, present, design.addInstance(cells.complements[copy.complement]));
    if (!placeAt(design, legalizer, placed, at)) return undefined;
    roots[index] = design.outputOf(placed);
  }
  const stages = copies.map((copy) =>
    copy.stages.map(({ xUm, yUm, parent, repeater, sinks: indices }) => {
      return { xUm, yUm, parent, cell: cells.repeaters[repeater], leaves: indices.map((sink) => sinks[sink]) };
    }),
  );
  const replaced = kind === "duplicate" ? { ...tree, repeaters: [] } : tree;
  return rebuildTree(design, legalizer, replaced, joinStages(stages), roots) && roots;
}
