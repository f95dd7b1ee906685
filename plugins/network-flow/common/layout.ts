/** Between the design and the flow legaliser: its rows as segments, and the prices of moves. */
import { type Cell, type InstanceId, NONE } from "tauten";
import { getOrCreate } from "tauten/base";
import { MIRROR_X, MIRROR_Y } from "tauten/design";
import { centroidOf, distanceUm, type Point, type SiteIndex, type SiteRow } from "tauten/physical";
import { type NetModel, type Shifts, shifted, viewOf } from "./analytical.ts";
import { lengthUm, sensitivities } from "./elmore.ts";
import { FlowLegalizer } from "./flow-legalizer.ts";
import type { PlacedNet } from "./placed-nets.ts";
import { type MovePrice, type RowCell, type Segment, Segments } from "./row-segments.ts";

/** Any move costs at least this share of what a micron of wire costs the cell's nets, even one that helps. */
const LEAST_SHARE = 0.05;

/**
 * Section 4.3: a move's delay as a sink and as a driver, over allocated slack to the power `exponent`, and its power.
 * A sink other than a net's worst only changes the net's length.
 */
export function movePrices(
  netsOf: (cell: InstanceId) => readonly PlacedNet[],
  shifts: Shifts,
  { wire, weightsOf }: NetModel,
  exponent: number,
): MovePrice {
  const known = new Map<
    PlacedNet,
    { points: Point[]; weights: number[]; centre: Point; netNsPerUm: number; sinkNsPerUm: number }
  >();
  const stateOf = (net: PlacedNet) =>
    getOrCreate(known, net, () => {
      const [points, weights] = [shifted(net, shifts), weightsOf(net.pins)];
      return {
        points,
        weights,
        centre: centroidOf(points),
        ...sensitivities(wire, viewOf(net, points, lengthUm(points, weights), net.worst)),
      };
    });
  return (cell, dxUm, dyUm) => {
    let [cost, perUm, toll] = [0, 0, 0];
    for (const net of netsOf(cell as InstanceId)) {
      const { points, weights, centre, netNsPerUm, sinkNsPerUm } = stateOf(net);
      const pin = net.pins.findIndex((one) => one.cell === cell);
      if (pin < 0) continue;
      const moved = { xUm: points[pin].xUm + dxUm, yUm: points[pin].yUm + dyUm };
      const growthUm = (other: Point): number => distanceUm(moved, other) - distanceUm(points[pin], other);
      const other = pin === 0 ? net.worst : pin === net.worst ? 0 : undefined;
      const netUm = weights[pin] * growthUm(points.length === 2 ? points[1 - pin] : centre);
      const weight = net.allocatedNs ** -exponent;
      cost += weight * (netNsPerUm * netUm + (other === undefined ? 0 : sinkNsPerUm * growthUm(points[other])));
      perUm += weight * netNsPerUm;
      toll += net.uwPerUm * netUm;
    }
    // Negative costs would let flow circulate that legalises nothing.
    return [Math.max(cost, (LEAST_SHARE * perUm + 1e-12) * (Math.abs(dxUm) + Math.abs(dyUm))), toll];
  };
}

/** The design's rows, without the cells that are lifted out of them. */
export class Layout {
  readonly segments: Segments;
  private readonly rows = new Map<Segment, SiteRow>();

  constructor(
    private readonly index: SiteIndex,
    lifted: Iterable<InstanceId>,
  ) {
    index.sync();
    for (const cell of lifted) index.setAside(cell);
    for (const sites of index.rows) this.read(sites);
    this.segments = new Segments([...this.rows.keys()]);
  }

  /** Whether a cell may move, and fits any of the rows. */
  static canLift(index: SiteIndex, cell: InstanceId): boolean {
    const { design, rows } = index;
    const kind = design.cellOf(cell);
    const isPlain = !kind.isMacro && design.heightDbu(kind) === rows[0].row.heightDbu && index.accepts(rows[0], kind);
    return isPlain && design.canMove(cell);
  }

  sitesOf(kind: Cell): number {
    return this.index.rows[0].sitesFor(this.index.design.widthDbu(kind));
  }

  rowCellOf(cell: InstanceId, { xUm, yUm }: Point): RowCell {
    return { id: cell, sites: this.sitesOf(this.index.design.cellOf(cell)), xUm, yUm };
  }

  /** Moves lifted cells to legal places near their cells, and others out of their way. Undefined if it cannot. */
  legalize(lifted: readonly RowCell[], price: MovePrice, budget = Infinity): { vetoes: number } | undefined {
    const { design } = this.index;
    const legalizer = new FlowLegalizer(this.segments, price, budget);
    const changed = legalizer.run(lifted);
    for (const segment of changed ?? []) {
      const { row } = this.rows.get(segment) as SiteRow;
      for (const { id, xUm } of segment.rowCells) {
        const orientation = (row.orientation & MIRROR_Y) | (design.orientationOf(id as InstanceId) & MIRROR_X);
        design.move(id as InstanceId, { xDbu: Math.round(xUm * design.dbuPerUm), yDbu: row.yDbu, orientation });
      }
    }
    return changed && legalizer;
  }

  private read(sites: SiteRow): void {
    const { index } = this;
    const { design } = index;
    const { dbuPerUm } = design;
    const { yDbu, heightDbu, pitchDbu, siteCount, site: kind } = sites.row;
    const first = index.rows[0].row;
    if (heightDbu !== first.heightDbu || pitchDbu !== first.pitchDbu || kind !== first.site) return;
    const shape = { yUm: yDbu / dbuPerUm, pitchUm: pitchDbu / dbuPerUm, heightUm: heightDbu / dbuPerUm };
    for (let site = 0; site < siteCount; site++) {
      const [start, rowCells]: [number, RowCell[]] = [site, []];
      while (site < siteCount) {
        const cell = sites.occupant(site);
        if (sites.users[site] === 0) site++;
        else if (
          cell !== NONE &&
          Layout.canLift(index, cell) &&
          design.xDbu(cell) === sites.xDbuOf(site) &&
          design.yDbu(cell) === yDbu
        ) {
          rowCells.push(this.rowCellOf(cell, { xUm: design.xDbu(cell) / dbuPerUm, yUm: shape.yUm }));
          site += Math.max(rowCells[rowCells.length - 1].sites, 1);
        } else break;
      }
      if (site > start)
        this.rows.set(
          { ...shape, xUm: sites.xDbuOf(start) / dbuPerUm, sites: Math.min(site, siteCount) - start, rowCells },
          sites,
        );
    }
  }
}
