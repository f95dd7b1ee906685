/** The legalisation graph of flow-place's section 4.1, within rows. A unit of flow is a site. */
import { getOrCreate } from "tauten/base";
import type { Network } from "./network.ts";
import { freeSites, type MovePrice, type RowCell, type Segment, sortCells } from "./row-segments.ts";

/** A cell or a gap. */
export interface Item {
  readonly node: number;
  readonly rowCell?: RowCell;
  readonly leftUm: number;
  readonly rightUm: number;
  /** Its horizontal arcs, with their heads. */
  readonly arcs: { readonly arc: number; readonly to: number }[];
}

/** Only so many cells and gaps to either side of an entry get horizontal arcs. Flow that needs more spills. */
const REACH = 10;

export class RowGraph {
  private readonly items = new Map<Segment, Item[]>();

  /** `widest` is the widest cell that could enter a row. Flow that finds no room costs `spillCost` for each site. */
  constructor(
    private readonly network: Network,
    private readonly price: MovePrice,
    private readonly widest: number,
    readonly spillCost: number,
  ) {}

  /** A segment joins the graph when it is first asked for. */
  itemsOf(segment: Segment): Item[] {
    return getOrCreate(this.items, segment, () => this.add(segment));
  }

  /** A node from which flow enters whatever a cell of `sites` would overlap at `xUm`. */
  entryAt(segment: Segment, xUm: number, sites: number, supply = 0): number {
    const { network } = this;
    const entry = network.addNode(supply);
    const items = this.itemsOf(segment);
    for (const [index, { node, leftUm, rightUm }] of items.entries()) {
      if (leftUm >= xUm + sites * segment.pitchUm || xUm >= rightUm) continue;
      network.addArc(entry, node, 0);
      for (let near = Math.max(index - REACH, 0); near <= index + REACH && near < items.length; near++)
        this.link(segment, items, near);
    }
    network.addArc(entry, network.sink, this.spillCost);
    return entry;
  }

  private add(segment: Segment): Item[] {
    const { network } = this;
    const { pitchUm } = segment;
    const free = freeSites(segment);
    // An overfull segment has no drain. Its excess may leave through any of its cells.
    const space = network.addNode(Math.max(-free, 0));
    network.addArc(space, network.sink, free < 0 ? this.spillCost : 0, Math.abs(free));
    const items: Item[] = [];
    const addGap = (rightUm: number): void => {
      const leftUm = items.at(-1)?.rightUm ?? segment.xUm;
      const sites = Math.round((rightUm - leftUm) / pitchUm);
      if (sites <= 0 || free < 0) return;
      items.push({ node: network.addNode(), leftUm, rightUm, arcs: [] });
      network.addArc(items[items.length - 1].node, space, 0, sites);
    };
    sortCells(segment);
    for (const rowCell of segment.rowCells) {
      addGap(rowCell.xUm);
      items.push({
        node: network.addNode(),
        rowCell,
        leftUm: rowCell.xUm,
        rightUm: rowCell.xUm + rowCell.sites * pitchUm,
        arcs: [],
      });
      if (free < 0) network.addArc(space, items[items.length - 1].node, 0);
    }
    addGap(segment.xUm + segment.sites * pitchUm);
    return items;
  }

  private link({ pitchUm }: Segment, items: readonly Item[], index: number): void {
    const { node, rowCell, arcs } = items[index];
    for (const step of arcs.length === 0 ? [-1, 1] : []) {
      const to = items[index + step]?.node;
      if (to === undefined) continue;
      const [cost, toll] = rowCell === undefined ? [0, 0] : this.price(rowCell.id, step * pitchUm, 0);
      arcs.push({ arc: this.network.addArc(node, to, cost, this.widest, toll), to });
    }
  }
}
