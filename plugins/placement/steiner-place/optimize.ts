/** Steps 4 to 7 of the paper's flow (§4.4), on plain data. `HanPowell` is its solver (§4.2, eqs. 15 and 16). */
import { HanPowell } from "tauten/solvers";
import { PathLateness, type Program, slackOf } from "./program.ts";
import { findMerge, merged } from "./topology-correction.ts";

export interface Optimum {
  /** With its points and trees as they ended. */
  readonly program: Program;
  readonly steps: number;
  readonly merges: number;
}

/** In units of √β: how far a first step moves, and the least wire for which a merge is worth a fresh Hessian. */
const FIRST_STEP = 4;
const LEAST_SAVING = 4;

export function optimize(start: Program, maxSteps: number, correctsTopology = true): Optimum {
  const solverFor = (program: Program): HanPowell =>
    new HanPowell(
      new PathLateness(program),
      Float64Array.from(program.positionsUm),
      FIRST_STEP * program.wire.smoothingUm,
    );
  const refused = new Set<string>();
  let program = start;
  let solver = solverFor(program);
  let [steps, merges] = [0, 0];
  for (; steps < maxSteps && solver.step(); steps++) {
    const moved = { ...program, positionsUm: Array.from(solver.x) };
    program = correctsTopology ? correctTopology(moved, refused) : moved;
    if (program === moved) continue;
    merges += (program.positionsUm.length - moved.positionsUm.length) / 2;
    solver = solverFor(program);
  }
  return { program, steps, merges };
}

/** Makes each net's best merge, unless that lowers the worst slack. Such merges join `refused`, and are not tried again. */
export function correctTopology(start: Program, refused = new Set<string>()): Program {
  let program = start;
  for (const [net, tree] of start.trees.entries()) {
    const { positionsUm, lowerUm, upperUm, trees, wire } = program;
    const merge = findMerge(tree, positionsUm, LEAST_SAVING * wire.smoothingUm);
    if (merge === undefined || refused.has(`${net} ${merge.node} ${merge.onto}`)) continue;
    const corrected = {
      ...program,
      trees: trees.with(net, merged(tree, merge, positionsUm.length / 2)),
      positionsUm: [...positionsUm, merge.xUm, merge.yUm],
      lowerUm: [...lowerUm, -Infinity, -Infinity],
      upperUm: [...upperUm, Infinity, Infinity],
    };
    if (slackOf(corrected) >= slackOf(program)) program = corrected;
    else refused.add(`${net} ${merge.node} ${merge.onto}`);
  }
  return program;
}
