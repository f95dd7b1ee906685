/**
 * Program (11). Its inequalities on arrival and required times hold just if no path through the movable set, from any
 * entry to any exit, has less slack than the objective. So the times drop out, and each path is one constraint.
 */

import type { MinimaxConstraint, MinimaxProblem } from "tauten/solvers";
import { ElmoreNet, type WireConstants } from "./elmore-net.ts";
import type { TreeNode } from "./movable-tree.ts";

export const EXIT = -1;

/** An arc (i, j) of the program: from a net's driver, through one sink, to the next driver or to the boundary. */
export interface Branch {
  /** Net n has the vertices 2n and 2n + 1, for a rising and a falling driver. */
  readonly from: number;
  /** A later vertex, or `EXIT`. */
  readonly to: number;
  /** The sink's node. */
  readonly node: number;
  readonly driverNsPerFf: number;
  /** The part of the delay that no move changes. At an exit, less the required time. */
  readonly intrinsicNs: number;
}

export interface Program {
  readonly wire: WireConstants;
  /** By net. */
  readonly trees: readonly (readonly TreeNode[])[];
  /** By net: what a femtofarad of its wire adds to the objective. */
  readonly priceNsPerFf: readonly number[];
  /** By vertex: the arrival from the boundary, or −∞. */
  readonly entryNs: readonly number[];
  /** Each after every branch into its source. */
  readonly branches: readonly Branch[];
  /** These three have an x and a y for each point. */
  readonly positionsUm: readonly number[];
  readonly lowerUm: readonly number[];
  readonly upperUm: readonly number[];
}

export function slackOf(program: Program): number {
  const lateness = new PathLateness(program);
  lateness.evaluate(Float64Array.from(program.positionsUm));
  return lateness.slackNs;
}

/** A program as the solver sees it: minimise the greatest lateness of any path, plus the price of wire. */
export class PathLateness implements MinimaxProblem {
  readonly lower: readonly number[];
  readonly upper: readonly number[];
  /** The worst, at the positions last evaluated. */
  slackNs = Infinity;
  private readonly nets: readonly ElmoreNet[];
  private readonly arrivalNs: Float64Array;
  /** By vertex: the branch that gives it its arrival, or −1 if the boundary does. */
  private readonly latestBranch: Int32Array;
  private priceNs = 0;
  private priceGradient: Float64Array | undefined;
  private worstExit = -1;

  constructor(private readonly program: Program) {
    this.lower = program.lowerUm;
    this.upper = program.upperUm;
    this.nets = program.trees.map((tree) => new ElmoreNet(tree, program.wire));
    this.arrivalNs = new Float64Array(program.entryNs.length);
    this.latestBranch = new Int32Array(program.entryNs.length);
  }

  evaluate(positionsUm: Float64Array): number {
    const { arrivalNs, latestBranch } = this;
    const { branches, entryNs, priceNsPerFf } = this.program;
    for (const net of this.nets) net.moveTo(positionsUm);
    arrivalNs.set(entryNs);
    latestBranch.fill(-1);
    let worstNs = -Infinity;
    for (let index = 0; index < branches.length; index++) {
      const { from, to } = branches[index];
      const timeNs = arrivalNs[from] + this.delayNs(branches[index]);
      if (!(timeNs > (to === EXIT ? worstNs : arrivalNs[to]))) continue;
      if (to === EXIT) {
        worstNs = timeNs;
        this.worstExit = index;
      } else {
        arrivalNs[to] = timeNs;
        latestBranch[to] = index;
      }
    }
    this.slackNs = -worstNs;
    this.priceNs = this.nets.reduce((sumNs, net, index) => sumNs + priceNsPerFf[index] * net.loadFf, 0);
    this.priceGradient = undefined;
    return worstNs + this.priceNs;
  }

  worst(): MinimaxConstraint {
    const { branches, entryNs } = this.program;
    const path: number[] = [];
    for (let index = this.worstExit; index >= 0; index = this.latestBranch[branches[index].from]) path.push(index);
    return {
      key: path.join(),
      linearize: (gradient) => {
        let latenessNs = path.length === 0 ? -Infinity : entryNs[branches[path[path.length - 1]].from];
        for (const index of path) {
          const { from, node, driverNsPerFf } = branches[index];
          this.nets[from >> 1].addGradient(node, driverNsPerFf, gradient);
          latenessNs += this.delayNs(branches[index]);
        }
        const ofPrice = this.gradientOfPrice();
        for (let i = 0; i < gradient.length; i++) gradient[i] += ofPrice[i];
        return latenessNs + this.priceNs;
      },
    };
  }

  /** At the positions last evaluated. */
  delayNs({ from, node, driverNsPerFf, intrinsicNs }: Branch): number {
    return intrinsicNs + this.nets[from >> 1].delayNs(node, driverNsPerFf);
  }

  private gradientOfPrice(): Float64Array {
    if (this.priceGradient !== undefined) return this.priceGradient;
    const gradient = new Float64Array(this.lower.length);
    // To its driver's own node, a net's delay is its load times the driver's resistance.
    for (const [index, net] of this.nets.entries()) net.addGradient(0, this.program.priceNsPerFf[index], gradient);
    this.priceGradient = gradient;
    return gradient;
  }
}
