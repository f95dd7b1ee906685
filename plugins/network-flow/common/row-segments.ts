/** Rows as plain data. A segment is a run of sites between obstacles, with the cells that may move along it. */
import { clamp, getOrCreate } from "tauten/base";

export interface RowCell {
  readonly id: number;
  readonly sites: number;
  /** Its lower left corner, or where that is wanted. */
  xUm: number;
  yUm: number;
}

export interface Segment {
  readonly xUm: number;
  readonly yUm: number;
  readonly pitchUm: number;
  readonly heightUm: number;
  readonly sites: number;
  rowCells: RowCell[];
}

/** What it costs to shift a cell, in timing and in a second metric. Either may be negative. */
export type MovePrice = (id: number, dxUm: number, dyUm: number) => readonly [cost: number, toll: number];

/** Negative if the segment is overfull. */
export function freeSites({ sites, rowCells }: Segment): number {
  return rowCells.reduce((free, rowCell) => free - rowCell.sites, sites);
}

/** Where a cell's left edge comes nearest `xUm` within a segment. */
export function fittedXUm(segment: Segment, xUm: number, sites: number): number {
  return clamp(xUm, segment.xUm, segment.xUm + Math.max(segment.sites - sites, 0) * segment.pitchUm);
}

export class Segments {
  /** From the bottom up. */
  private readonly rows: Segment[][];
  private readonly rowOf = new Map<Segment, number>();

  constructor(readonly all: readonly Segment[]) {
    const heights = [...new Set(all.map(({ yUm }) => yUm))].sort((a, b) => a - b);
    const numbers = new Map(heights.map((yUm, row) => [yUm, row]));
    this.rows = heights.map(() => []);
    for (const segment of all) {
      this.rowOf.set(segment, numbers.get(segment.yUm) as number);
      this.rows[numbers.get(segment.yUm) as number].push(segment);
    }
  }

  /** Those in the next row up and down that it overlaps. */
  neighboursOf(segment: Segment): Segment[] {
    const row = this.rowOf.get(segment) as number;
    const endOf = ({ xUm, sites, pitchUm }: Segment): number => xUm + sites * pitchUm;
    return [...(this.rows[row - 1] ?? []), ...(this.rows[row + 1] ?? [])].filter(
      (other) => other.xUm < endOf(segment) && segment.xUm < endOf(other),
    );
  }

  /** The nearest segment that is long enough for a cell at or below it, and the nearest above. */
  around({ xUm, yUm, sites }: RowCell): Segment[] {
    const above = this.rows.findIndex(([segment]) => segment.yUm > yUm + 1e-9);
    const first = above < 0 ? this.rows.length : above;
    const offsetUm = (segment: Segment): number =>
      Math.abs(fittedXUm(segment, xUm, sites) - xUm) + Math.abs(segment.yUm - yUm);
    return [-1, 1].flatMap((step) => {
      let best: Segment | undefined;
      for (let row = step < 0 ? first - 1 : first; row in this.rows; row += step) {
        if (best !== undefined && Math.abs(this.rows[row][0].yUm - yUm) >= offsetUm(best)) break;
        for (const segment of this.rows[row])
          if (segment.sites >= sites && (best === undefined || offsetUm(segment) < offsetUm(best))) best = segment;
      }
      return best ?? [];
    });
  }
}

export function sortCells({ rowCells, pitchUm }: Segment): void {
  rowCells.sort((a, b) => a.xUm - b.xUm + ((a.sites - b.sites) * pitchUm) / 2);
}

/** Puts a segment's cells on sites, in order and apart, with the least weighted squared movement. */
export function pack(segment: Segment, weightOf: (rowCell: RowCell) => number): void {
  sortCells(segment);
  // Weights are slow to compute, and only matter where cells overlap.
  const runs: { first: number; count: number; sites: number; start: number }[] = [];
  const wantedOf = ({ xUm }: RowCell): number => (xUm - segment.xUm) / segment.pitchUm;
  const weights = new Map<RowCell, number>();
  const startOf = (rowCells: readonly RowCell[]): number => {
    let [offset, moment, total] = [0, 0, 0];
    for (const rowCell of rowCells) {
      const weight = rowCells.length === 1 ? 1 : getOrCreate(weights, rowCell, () => weightOf(rowCell));
      [offset, moment, total] = [
        offset + rowCell.sites,
        moment + weight * (wantedOf(rowCell) - offset),
        total + weight,
      ];
    }
    return clamp(Math.round(moment / total), 0, segment.sites - offset);
  };
  for (const [first, { sites }] of segment.rowCells.entries()) {
    let run = { first, count: 1, sites, start: 0 };
    for (;;) {
      run.start = startOf(segment.rowCells.slice(run.first, run.first + run.count));
      const last = runs.at(-1);
      if (last === undefined || last.start + last.sites <= run.start) break;
      runs.pop();
      run = { first: last.first, count: last.count + run.count, sites: last.sites + run.sites, start: 0 };
    }
    runs.push(run);
  }
  for (const { first, count, start } of runs) {
    let site = start;
    for (const rowCell of segment.rowCells.slice(first, first + count)) {
      rowCell.xUm = segment.xUm + site * segment.pitchUm;
      site += rowCell.sites;
    }
  }
}
