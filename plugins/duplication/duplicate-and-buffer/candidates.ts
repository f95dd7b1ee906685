/** §III: the three ways to speed up one gate, each with its estimated slack. */
import type { Point } from "tauten/physical";
import type { TreeSink } from "tauten/timing";
import { type LinearGate, penalizedDelayNs } from "../../kit/linear-gate.ts";
import { duplicate, type Gate, type Placed, slackWithFanins } from "./duplication.ts";
import { bufferTrees, stagesOf, type TreeDriver } from "./ordered-trees.ts";
import type { Technology } from "./repeater-chain.ts";

/** A cell that gives the inverse of the gate's output, such as AND for NAND. */
export interface Complement {
  readonly drive: LinearGate;
  readonly areaUm2: number;
  /** By fanin. */
  readonly pinsFf: readonly number[];
}

export interface Problem {
  readonly gate: Gate;
  readonly areaUm2: number;
  readonly complements: readonly Complement[];
  readonly canDuplicate: boolean;
  /** The pins on the gate's own net, repeaters among them. */
  readonly directSinks: readonly TreeSink[];
  /** The sinks that remain when the repeaters are taken out, and the area that this frees. */
  readonly leaves: readonly TreeSink[];
  readonly repeatersUm2: number;
  /** The slack that is worth giving up to save a square micron. The paper's is zero. */
  readonly nsPerUm2: number;
  readonly technology: Omit<Technology, "ffPerUm2">;
}

/** The gate or its copy, with what it drives. */
export interface Copy extends Placed {
  /** The index of the complement that replaces it, or −1. */
  readonly complement: number;
  /** The area of it and its new repeaters. */
  readonly areaUm2: number;
  /** The first is the gate itself, where it should stand. */
  readonly stages: readonly TreeDriver[];
}

export interface Candidate {
  /** The stages of `duplicate` hold indices of the direct sinks, and the others' hold indices of the leaves. */
  readonly kind: "buffer" | "duplicate" | "both";
  readonly copies: readonly Copy[];
  readonly slackNs: number;
  /** What it is chosen by: its slack, less the price of the area that it adds. */
  readonly meritNs: number;
}

/** Those of the three that apply, best first. */
export function candidatesFor(problem: Problem): Candidate[] {
  const { gate, leaves, directSinks, canDuplicate, areaUm2, technology } = problem;
  const candidates: Candidate[] = [];
  function offer(kind: Candidate["kind"], copies: readonly (Copy | undefined)[]): void {
    if (!copies.every((copy) => copy !== undefined)) return;
    const slackNs = slackWithFanins(gate, copies, technology.wire);
    const freedUm2 = areaUm2 + (kind === "duplicate" ? 0 : problem.repeatersUm2);
    const addedUm2 = copies.reduce((sum, copy) => sum + copy.areaUm2, -freedUm2);
    candidates.push({ kind, copies, slackNs, meritNs: slackNs - problem.nsPerUm2 * addedUm2 });
  }

  offer("buffer", [buffered(problem, gate, [...leaves.keys()])]);
  if (canDuplicate && directSinks.length > 1) {
    const copies = duplicate(gate, directSinks, technology.wire).map(({ xUm, yUm, slackNs, members }) => {
      const stages = [{ xUm, yUm, repeater: -1, parent: -1, sinks: [...members] }];
      return { xUm, yUm, slackNs, complement: -1, areaUm2, stages };
    });
    offer("duplicate", copies);
  }
  if (canDuplicate && leaves.length > 1)
    offer(
      "both",
      duplicate(gate, leaves, technology.wire).map((share) => buffered(problem, share, share.members)),
    );
  return candidates.sort((a, b) => b.meritNs - a.meritNs);
}

/** The best tree with its driver's delay counted in. A tree of the other polarity needs a complement to drive it. */
function buffered(problem: Problem, { xUm, yUm }: Point, members: readonly number[]): Copy | undefined {
  const { gate, nsPerUm2, technology } = problem;
  // An ideal driver does not feel its load, so there the repeaters set the rate.
  const ffPerUm2 = nsPerUm2 / (gate.drive.nsPerFf || technology.referenceRepeater.nsPerFf || 1);
  const fronts = bufferTrees({ xUm, yUm }, problem.leaves, members, { ...technology, ffPerUm2 });
  const drivers = [{ drive: gate.drive, areaUm2: problem.areaUm2, pinsFf: undefined }, ...problem.complements];
  let best: Copy | undefined;
  let bestMeritNs = -Infinity;
  for (const [index, { drive, areaUm2: gateUm2, pinsFf }] of drivers.entries()) {
    for (const solution of fronts[Math.min(index, 1)]) {
      const slackNs = solution.requiredNs - penalizedDelayNs(drive, solution.loadFf);
      const areaUm2 = gateUm2 + solution.areaUm2;
      const inPlace = { xUm: gate.xUm, yUm: gate.yUm, slackNs, pinsFf };
      const meritNs = slackWithFanins(gate, [inPlace], technology.wire) - nsPerUm2 * areaUm2;
      if (!(meritNs > bestMeritNs)) continue;
      bestMeritNs = meritNs;
      best = { xUm, yUm, slackNs, pinsFf, complement: index - 1, areaUm2, stages: stagesOf(solution, { xUm, yUm }) };
    }
  }
  return best;
}
