/** Rows as plain data: runs of sites between obstacles, and the cells that may move along them. */
import { clamp, getOrCreate } from "tauten/base";

export interface Piece {
  readonly id: number;
  readonly sites: number;
  /** Its lower left corner, or where that is wanted. */
  xUm: number;
  yUm: number;
}

export interface Lane {
  readonly xUm: number;
  readonly yUm: number;
  readonly pitchUm: number;
  readonly heightUm: number;
  readonly sites: number;
  pieces: Piece[];
}

/** What it costs to shift a cell, in timing and in a second metric. Either may be negative. */
export type MovePrice = (id: number, dxUm: number, dyUm: number) => readonly [cost: number, toll: number];

/** Negative if the lane is overfull. */
export function freeSites({ sites, pieces }: Lane): number {
  return pieces.reduce((free, piece) => free - piece.sites, sites);
}

/** Where a piece's left edge comes nearest `xUm` within a lane. */
export function fittedXUm(lane: Lane, xUm: number, sites: number): number {
  return clamp(xUm, lane.xUm, lane.xUm + Math.max(lane.sites - sites, 0) * lane.pitchUm);
}

export class Lanes {
  /** From the bottom up. */
  private readonly rows: Lane[][];
  private readonly rowOf = new Map<Lane, number>();

  constructor(readonly all: readonly Lane[]) {
    const heights = [...new Set(all.map(({ yUm }) => yUm))].sort((a, b) => a - b);
    const numbers = new Map(heights.map((yUm, row) => [yUm, row]));
    this.rows = heights.map(() => []);
    for (const lane of all) {
      this.rowOf.set(lane, numbers.get(lane.yUm) as number);
      this.rows[numbers.get(lane.yUm) as number].push(lane);
    }
  }

  /** Those in the next row up and down that it overlaps. */
  neighboursOf(lane: Lane): Lane[] {
    const row = this.rowOf.get(lane) as number;
    const endOf = ({ xUm, sites, pitchUm }: Lane): number => xUm + sites * pitchUm;
    return [...(this.rows[row - 1] ?? []), ...(this.rows[row + 1] ?? [])].filter(
      (other) => other.xUm < endOf(lane) && lane.xUm < endOf(other),
    );
  }

  /** The nearest lane that is long enough for a piece at or below it, and the nearest above. */
  around({ xUm, yUm, sites }: Piece): Lane[] {
    const above = this.rows.findIndex(([lane]) => lane.yUm > yUm + 1e-9);
    const first = above < 0 ? this.rows.length : above;
    const offsetUm = (lane: Lane): number => Math.abs(fittedXUm(lane, xUm, sites) - xUm) + Math.abs(lane.yUm - yUm);
    return [-1, 1].flatMap((step) => {
      let best: Lane | undefined;
      for (let row = step < 0 ? first - 1 : first; row in this.rows; row += step) {
        if (best !== undefined && Math.abs(this.rows[row][0].yUm - yUm) >= offsetUm(best)) break;
        for (const lane of this.rows[row])
          if (lane.sites >= sites && (best === undefined || offsetUm(lane) < offsetUm(best))) best = lane;
      }
      return best ?? [];
    });
  }
}

export function sortPieces({ pieces, pitchUm }: Lane): void {
  pieces.sort((a, b) => a.xUm - b.xUm + ((a.sites - b.sites) * pitchUm) / 2);
}

/** Puts a lane's pieces on sites, in order and apart, with the least weighted squared movement. */
export function pack(lane: Lane, weightOf: (piece: Piece) => number): void {
  sortPieces(lane);
  // Weights are dear to work out, and only matter once pieces press on each other.
  const runs: { first: number; count: number; sites: number; start: number }[] = [];
  const wantedOf = ({ xUm }: Piece): number => (xUm - lane.xUm) / lane.pitchUm;
  const weights = new Map<Piece, number>();
  const startOf = (pieces: readonly Piece[]): number => {
    let [offset, moment, total] = [0, 0, 0];
    for (const piece of pieces) {
      const weight = pieces.length === 1 ? 1 : getOrCreate(weights, piece, () => weightOf(piece));
      [offset, moment, total] = [offset + piece.sites, moment + weight * (wantedOf(piece) - offset), total + weight];
    }
    return clamp(Math.round(moment / total), 0, lane.sites - offset);
  };
  for (const [first, { sites }] of lane.pieces.entries()) {
    let run = { first, count: 1, sites, start: 0 };
    for (;;) {
      run.start = startOf(lane.pieces.slice(run.first, run.first + run.count));
      const last = runs.at(-1);
      if (last === undefined || last.start + last.sites <= run.start) break;
      runs.pop();
      run = { first: last.first, count: last.count + run.count, sites: last.sites + run.sites, start: 0 };
    }
    runs.push(run);
  }
  for (const { first, count, start } of runs) {
    let site = start;
    for (const piece of lane.pieces.slice(first, first + count)) {
      piece.xUm = lane.xUm + site * lane.pitchUm;
      site += piece.sites;
    }
  }
}
