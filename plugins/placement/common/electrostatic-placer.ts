import { clamp, type Random } from "tauten/base";
import type { Rectangle } from "tauten/physical";
import { Nesterov, type SmoothProblem } from "tauten/solvers";
import { areaOf } from "../../kit/geometry.ts";
import { meanOf } from "../../kit/numbers.ts";
import { DensityGrid } from "./density.ts";

import { scatterFillers } from "./fillers.ts";
import { ANCHOR, type Hypergraph, X, Y } from "./hypergraph.ts";
import { SmoothWirelength } from "./smooth-wirelength.ts";

export interface PlacementProblem {
  /** By `2 * node + axis`, the anchor included. */
  readonly sizesUm: Float64Array;
  readonly graph: Hypergraph;
  /** Where nodes may stand. The rectangles do not overlap. */
  readonly free: readonly Rectangle[];
  /** How full the free space may be anywhere. It is no less than the nodes need. */
  readonly density: number;
  /** The centres to start from, and how far each may go, in x and y together. Without it, nodes start in the middle. */
  readonly home?: { readonly centresUm: Float64Array; readonly reachUm: number };
}

/** The first penalty, against the one at which the forces of density and of wire would be equal. */
const FIRST_PENALTY = 0.01;
/** These are in a unit at which an excess of density one bin wide pushes on a node as hard as its wires can pull. */
const RESUMED_PENALTY = 0.01;
const LAST_PENALTY = 1000;
/** The penalty's growth in a step. It slows as wirelength rises, and is least once that rises by the share. */
const GROWTH = 1.05;
const LEAST_GROWTH = 1.005;
const HALTING_RISE = 0.01;
/** A placement must have had time to contract before a low overflow means that it has spread. */
const LEAST_STEPS = 60;
const SMOOTHING_BINS = 5;
const USUAL_STEPS = 250;
const MOST_FILLERS_PER_NODE = 2;

/**
 * ePlace (Lu et al., TODAES 2015). Nodes are charges that repel, and Nesterov's method minimises smooth wirelength plus
 * a growing penalty times their energy. Unconnected fillers take up the space that nodes are not to spread into.
 */
export class ElectrostaticPlacer implements SmoothProblem {
  steps = 0;
  /** The share of the nodes' area that exceeds the density. */
  overflow = 1;
  readonly firstOverflow: number;
  private graph: Hypergraph;
  private readonly nodeCount: number;
  private readonly areaUm2: number;
  private readonly binUm: number;
  private readonly grid: DensityGrid;
  private readonly wirelength = new SmoothWirelength();
  private readonly method: Nesterov;
  /** These arrays have the fillers after the nodes. */
  private readonly sizesUm: Float64Array;
  private readonly densityGradient: Float64Array;
  /** By node: the sum of its edges' weights. */
  private readonly degree: Float64Array;
  private readonly unitPenalty: number;
  private penalty = 0;
  private gammaUm = 0;
  private lengthUm = 0;

  constructor(
    private readonly problem: PlacementProblem,
    random: Random,
  ) {
    const { sizesUm, free, density, home } = problem;
    this.nodeCount = sizesUm.length / 2;
    this.areaUm2 = sizesUm.reduce((sum, sizeUm, at) => (at & 1 ? sum + sizeUm * sizesUm[at - 1] : sum), 0);
    const roomUm2 = density * free.reduce((sum, part) => sum + areaOf(part), 0);
    const typicalUm2 = Math.max(typicalAreaUm2(sizesUm), roomUm2 / this.nodeCount / (1 + MOST_FILLERS_PER_NODE));
    this.grid = new DensityGrid(free, density, typicalUm2 / density);
    this.binUm = (this.grid.binWidthUm + this.grid.binHeightUm) / 2;

    const centresUm = home?.centresUm ?? this.centralStart(random);
    this.grid.add(sizesUm, centresUm, 0, this.nodeCount);
    this.firstOverflow = this.grid.excessUm2 / this.areaUm2;
    const fillerCount = Math.max(Math.round((roomUm2 - this.areaUm2) / typicalUm2), 0);
    const start = Float64Array.from([...centresUm, ...scatterFillers(this.grid, fillerCount, random)]);
    this.grid.clear();
    this.sizesUm = new Float64Array(start.length).fill(Math.sqrt((roomUm2 - this.areaUm2) / fillerCount));
    this.sizesUm.set(sizesUm);
    this.densityGradient = new Float64Array(start.length);
    this.degree = new Float64Array(start.length / 2);
    this.graph = problem.graph;
    this.weighNodes();
    this.unitPenalty = (problem.graph.pinCount || 1) / (this.areaUm2 * this.binUm);
    this.overflow = this.firstOverflow;
    this.smooth();
    this.project(start);
    this.penalty =
      home === undefined ? FIRST_PENALTY * this.balancingPenalty(start) : RESUMED_PENALTY * this.unitPenalty;
    this.method = new Nesterov(this, start, this.binUm / 10);
  }

  /** The nodes' centres, by `2 * node + axis`, until the next step. */
  get centresUm(): Float64Array {
    return this.method.point.subarray(0, 2 * this.nodeCount);
  }

  /** An estimate, from 0 to 1. */
  get progress(): number {
    return 1 - Math.exp(-this.steps / USUAL_STEPS);
  }

  /** Whether the overflow is down to `overflow`, or as near as any penalty will bring it. */
  hasSpreadTo(overflow: number): boolean {
    return (this.steps >= LEAST_STEPS && this.overflow <= overflow) || this.penalty > LAST_PENALTY * this.unitPenalty;
  }

  step(): void {
    const beforeUm = this.lengthUm;
    this.method.step();
    this.steps++;
    const rise = this.lengthUm / beforeUm - 1 || 0;
    this.penalty *= clamp(GROWTH ** (1 - rise / HALTING_RISE), LEAST_GROWTH, GROWTH);
    this.smooth();
  }

  /** Goes on with other edges between the same nodes. */
  reconnect(graph: Hypergraph): void {
    this.graph = graph;
    this.weighNodes();
    this.method.refresh();
  }

  differentiate(centresUm: Float64Array, gradient: Float64Array): void {
    const { sizesUm, densityGradient, degree, penalty } = this;
    this.measureForces(centresUm, gradient);
    for (let node = 0; node < degree.length; node++) {
      // The diagonal of the Hessian, roughly, so that small cells and large ones move at one pace.
      const curvature =
        Math.max(degree[node], 1) / this.binUm + penalty * sizesUm[2 * node + X] * sizesUm[2 * node + Y];
      for (let at = 2 * node; at < 2 * node + 2; at++)
        gradient[at] = (gradient[at] + penalty * densityGradient[at]) / curvature;
    }
    gradient[2 * ANCHOR + X] = gradient[2 * ANCHOR + Y] = 0;
  }

  project(centresUm: Float64Array): void {
    const { sizesUm } = this;
    const { home } = this.problem;
    const { leftUm, bottomUm, rightUm, topUm } = this.grid.bounds;
    if (home !== undefined && home.reachUm < Infinity) limitDisplacement(centresUm, home.centresUm, home.reachUm);
    for (let at = 2 * (ANCHOR + 1); at < centresUm.length; at++) {
      const lowUm = (at & 1 ? bottomUm : leftUm) + sizesUm[at] / 2;
      const highUm = (at & 1 ? topUm : rightUm) - sizesUm[at] / 2;
      if (centresUm[at] < lowUm) centresUm[at] = lowUm;
      else if (centresUm[at] > highUm) centresUm[at] = highUm;
    }
  }

  private measureForces(centresUm: Float64Array, wireGradient: Float64Array): void {
    const { grid, sizesUm, nodeCount } = this;
    this.lengthUm = this.wirelength.differentiate(this.graph, centresUm, this.gammaUm, wireGradient);
    grid.add(sizesUm, centresUm, 0, nodeCount);
    this.overflow = grid.excessUm2 / this.areaUm2;
    grid.add(sizesUm, centresUm, nodeCount, sizesUm.length / 2);
    grid.differentiate(sizesUm, centresUm, this.densityGradient);
  }

  private balancingPenalty(centresUm: Float64Array): number {
    const wireGradient = new Float64Array(centresUm.length);
    this.measureForces(centresUm, wireGradient);
    const size = (gradient: Float64Array): number => gradient.reduce((sum, slope) => sum + Math.abs(slope), 0);
    return Math.min(size(wireGradient) / size(this.densityGradient) || Infinity, this.unitPenalty);
  }

  /** Wirelength is smoothed over tens of bins while the nodes overlap heavily, and over half of one at the end. */
  private smooth(): void {
    this.gammaUm = SMOOTHING_BINS * this.binUm * 10 ** ((20 * this.overflow - 11) / 9);
  }

  private weighNodes(): void {
    const { edgeCount, firstPin, node, weight } = this.graph;
    this.degree.fill(0);
    for (let edge = 0; edge < edgeCount; edge++)
      for (let pin = firstPin[edge]; pin < firstPin[edge + 1]; pin++) this.degree[node[pin]] += weight[edge];
  }

  /** Centres within a bin of the middle. */
  private centralStart(random: Random): Float64Array {
    const { leftUm, bottomUm, rightUm, topUm } = this.grid.bounds;
    const middleUm = [(leftUm + rightUm) / 2, (bottomUm + topUm) / 2];
    return this.problem.sizesUm.map((_, at) =>
      at >> 1 === ANCHOR ? 0 : middleUm[at & 1] + (random.fraction() - 0.5) * this.binUm,
    );
  }
}

/** The mean area of the nodes, without the largest twentieth. */
function typicalAreaUm2(sizesUm: Float64Array): number {
  const areasUm2 = Float64Array.from(
    { length: sizesUm.length / 2 - 1 },
    (_, i) => sizesUm[2 * i + 2] * sizesUm[2 * i + 3],
  );
  const usual = areasUm2.sort().subarray(0, Math.ceil(0.95 * areasUm2.length));
  return meanOf(usual);
}

/**
 * Brings each node within a Manhattan distance of its start. That bounds the sum and the difference of its two moves.
 */
function limitDisplacement(centresUm: Float64Array, homesUm: Float64Array, reachUm: number): void {
  for (let at = 0; at < homesUm.length; at += 2) {
    const dxUm = centresUm[at + X] - homesUm[at + X];
    const dyUm = centresUm[at + Y] - homesUm[at + Y];
    const sumUm = clamp(dxUm + dyUm, -reachUm, reachUm);
    const differenceUm = clamp(dxUm - dyUm, -reachUm, reachUm);
    centresUm[at + X] = homesUm[at + X] + (sumUm + differenceUm) / 2;
    centresUm[at + Y] = homesUm[at + Y] + (sumUm - differenceUm) / 2;
  }
}
