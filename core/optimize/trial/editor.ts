import type { Design } from "../../design/design.ts";
import { mergeGates, removeDeadGates } from "../../design/edits/dead-gates.ts";
import { cloneGate, exchangeInputs } from "../../design/edits/gates.ts";
import type { InstanceId } from "../../design/ids.ts";
import { UNPLACED } from "../../design/layout/floorplan.ts";
import type { Legalizer } from "../../physical/legalizer.ts";
import { centreOf, placeAt, pointOf, resizeInPlace } from "../../physical/place-added.ts";
import { medianPoints } from "../../physical/place-logic.ts";
import { rebuildTree } from "../../physical/rebuild-tree.ts";
import type { Prices } from "../price/prices.ts";
import type { CandidateEdit, LogicReplacement } from "./candidate.ts";

/** Makes the edits that candidates describe, and gives each new gate its share of the multipliers. */
export class Editor {
  constructor(
    private readonly design: Design,
    private readonly legalizer: Legalizer,
    private readonly prices: Prices,
  ) {}

  /** Returns the gates that it made or changed, each after those that feed it. Undefined if one fits nowhere. */
  apply(edit: CandidateEdit): InstanceId[] | undefined {
    const { design, legalizer } = this;
    switch (edit.kind) {
      case "resize":
        return resizeInPlace(design, legalizer, edit.instance, edit.cell) ? [edit.instance] : undefined;
      case "move":
        return placeAt(design, legalizer, edit.instance, edit.to) ? [edit.instance] : undefined;
      case "swap-pins":
        exchangeInputs(design, edit.instance, edit.exchange);
        return [edit.instance];
      case "rebuffer":
        return rebuildTree(design, legalizer, edit.tree, edit.stages);
      case "clone": {
        const copy = cloneGate(design, edit.instance, edit.sinks, edit.cell);
        this.prices.inherit(copy, edit.instance);
        const isPlaced = design.statusOf(edit.instance) !== UNPLACED;
        const fits = !isPlaced || placeAt(design, legalizer, copy, centreOf(design, edit.instance));
        return fits ? [edit.instance, copy] : undefined;
      }
      case "merge":
        mergeGates(design, edit.instance, edit.into);
        return [edit.into];
      case "replace":
        return this.replace(edit);
      default:
        throw new Error(`A candidate has an edit of the unknown kind "${(edit as CandidateEdit).kind}".`);
    }
  }

  private replace({ root, inputs, gates, points, lambdas }: LogicReplacement): InstanceId[] | undefined {
    const { design } = this;
    const old = design.instanceOf(root);
    const rootNet = design.netOf(root);
    const starts = inputs.map((driver) => pointOf(design, driver));
    const isPlaced = design.statusOf(old) !== UNPLACED;
    const wanted = isPlaced ? (points ?? medianPoints(starts, gates, centreOf(design, old))) : [];
    const nets = inputs.map((driver) => design.netOf(driver));
    const shares = inputs.map((_, input) => lambdas?.[input] ?? 0);
    design.disconnect(root);
    const added = gates.map(({ cell, inputs: signals }, index) => {
      const gate = design.addInstance(cell);
      design.assignBlock(gate, design.blockOf(old));
      for (const [input, signal] of signals.entries()) design.connect(design.pinOf(gate, input), nets[signal]);
      nets.push(index === gates.length - 1 ? rootNet : design.addNet());
      design.connect(design.outputOf(gate), nets[nets.length - 1]);
      const inputShares = signals.map((signal) => shares[signal]);
      this.prices.apportion(gate, inputShares);
      shares.push(inputShares.reduce((sum, share) => sum + share, 0));
      return gate;
    });
    removeDeadGates(design, [old]);
    for (let index = wanted.length - 1; index >= 0; index--)
      if (!placeAt(design, this.legalizer, added[index], wanted[index])) return undefined;
    return added;
  }
}
