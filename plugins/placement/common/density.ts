import { clamp } from "tauten/base";
import type { Rectangle } from "tauten/physical";
import { PoissonSolver } from "tauten/solvers";
import { X, Y } from "./hypergraph.ts";

function boundsOf(parts: readonly Rectangle[]): Rectangle {
  return parts.reduce((a, b) => ({
    leftUm: Math.min(a.leftUm, b.leftUm),
    bottomUm: Math.min(a.bottomUm, b.bottomUm),
    rightUm: Math.max(a.rightUm, b.rightUm),
    topUm: Math.max(a.topUm, b.topUm),
  }));
}

/** A node is spread over at least this many bins each way, so that its force changes smoothly as it moves. */
const LEAST_SPREAD = Math.SQRT2;
const MOST_BINS_PER_SIDE = 2048;

/** The nodes' area as electric charge on a grid of bins. Whatever is not free space is charged as if it were full. */
export class DensityGrid {
  readonly bounds: Rectangle;
  readonly columns: number;
  readonly rows: number;
  readonly binWidthUm: number;
  readonly binHeightUm: number;
  /** The share of each bin that nodes may fill. */
  readonly capacity: Float64Array;
  /** The share of each bin that the nodes added so far do fill. */
  readonly filled: Float64Array;
  private readonly solver: PoissonSolver;
  /** Left, bottom, right and top of the node at hand, in bins. */
  private readonly box = new Float64Array(4);

  /** `free` rectangles do not overlap, and may be filled to `density`. Bins are near square, and near `binAreaUm2`. */
  constructor(
    free: readonly Rectangle[],
    private readonly density: number,
    binAreaUm2: number,
  ) {
    this.bounds = boundsOf(free);
    const { leftUm, bottomUm, rightUm, topUm } = this.bounds;
    const [widthUm, heightUm] = [rightUm - leftUm, topUm - bottomUm];
    const powerOfTwo = (count: number): number => clamp(2 ** Math.round(Math.log2(count)), 4, MOST_BINS_PER_SIDE);
    this.columns = powerOfTwo(widthUm / Math.sqrt(binAreaUm2));
    this.rows = powerOfTwo((widthUm * heightUm) / binAreaUm2 / this.columns);
    [this.binWidthUm, this.binHeightUm] = [widthUm / this.columns, heightUm / this.rows];
    this.solver = new PoissonSolver(this.columns, this.rows, widthUm, heightUm);
    this.filled = new Float64Array(this.columns * this.rows);
    for (const part of free) {
      this.box[0] = (part.leftUm - leftUm) / this.binWidthUm;
      this.box[1] = (part.bottomUm - bottomUm) / this.binHeightUm;
      this.box[2] = Math.min((part.rightUm - leftUm) / this.binWidthUm, this.columns);
      this.box[3] = Math.min((part.topUm - bottomUm) / this.binHeightUm, this.rows);
      this.fillBox(density);
    }
    this.capacity = this.filled.slice();
    this.clear();
  }

  clear(): void {
    this.filled.fill(0);
  }

  add(sizesUm: Float64Array, centresUm: Float64Array, from: number, to: number): void {
    for (let node = from; node < to; node++) this.fillBox(this.spread(sizesUm, centresUm, node));
  }

  /** The area that exceeds the bins' capacities. */
  get excessUm2(): number {
    const { filled, capacity } = this;
    let excess = 0;
    for (let bin = 0; bin < filled.length; bin++)
      if (filled[bin] > capacity[bin]) excess += filled[bin] - capacity[bin];
    return excess * this.binWidthUm * this.binHeightUm;
  }

  /** Writes the gradient of the charges' energy by the centres of the nodes that were added, and clears the grid. */
  differentiate(sizesUm: Float64Array, centresUm: Float64Array, gradient: Float64Array): void {
    const { filled, capacity, density, solver, box, columns } = this;
    const { fieldX, fieldY } = solver;
    for (let bin = 0; bin < filled.length; bin++) filled[bin] += density - capacity[bin];
    solver.solve(filled);
    this.clear();
    for (let node = 0; 2 * node < sizesUm.length; node++) {
      const chargeUm2 = this.spread(sizesUm, centresUm, node) * this.binWidthUm * this.binHeightUm;
      const left = box[0];
      const right = box[2];
      let forceX = 0;
      let forceY = 0;
      for (let row = box[1] | 0; row < box[3]; row++) {
        const height = overlap(row, box[1], box[3]);
        for (let column = left | 0; column < right; column++) {
          const share = height * overlap(column, left, right);
          forceX += share * fieldX[row * columns + column];
          forceY += share * fieldY[row * columns + column];
        }
      }
      gradient[2 * node + X] = -chargeUm2 * forceX;
      gradient[2 * node + Y] = -chargeUm2 * forceY;
    }
  }

  /** Sets `box` to the node's smoothed outline, within the grid, and returns the density of its charge there. */
  private spread(sizesUm: Float64Array, centresUm: Float64Array, node: number): number {
    const { box, bounds, columns, rows } = this;
    const ownWidth = sizesUm[2 * node + X] / this.binWidthUm;
    const ownHeight = sizesUm[2 * node + Y] / this.binHeightUm;
    const width = clamp(ownWidth, LEAST_SPREAD, columns);
    const height = clamp(ownHeight, LEAST_SPREAD, rows);
    const right = clamp((centresUm[2 * node + X] - bounds.leftUm) / this.binWidthUm + width / 2, width, columns);
    const top = clamp((centresUm[2 * node + Y] - bounds.bottomUm) / this.binHeightUm + height / 2, height, rows);
    box[0] = right - width;
    box[1] = top - height;
    box[2] = right;
    box[3] = top;
    return (ownWidth * ownHeight) / (width * height);
  }

  private fillBox(density: number): void {
    const { box, filled, columns } = this;
    const left = box[0];
    const right = box[2];
    for (let row = box[1] | 0; row < box[3]; row++) {
      const share = density * overlap(row, box[1], box[3]);
      for (let column = left | 0; column < right; column++)
        filled[row * columns + column] += share * overlap(column, left, right);
    }
  }
}

/** How much of a bin lies between two coordinates. */
function overlap(bin: number, low: number, high: number): number {
  return Math.min(high, bin + 1) - Math.max(low, bin);
}
