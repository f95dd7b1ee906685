/** The inner loop of annealing: draws a swap, prices it, and makes it or not by the Metropolis rule. */
import { NONE } from "tauten";
import { IntList, type Random } from "tauten/base";
import { type Layout, LUT } from "./layout.ts";
import { NetBoxes } from "./net-boxes.ts";

/** An edge that weighs less than this share of the mean is not priced. */
const NEGLIGIBLE_WEIGHT = 0.05;
const MAX_DRAWS = 10;

/** How many swaps of one kind were priced and made, and how far they may reach. */
export class Reach {
  tried = 0;
  kept = 0;

  constructor(public tiles: number) {}
}

export class Mover {
  boxes: NetBoxes;
  /** Of whole clusters and of pads, and of single elements. */
  readonly blocks: Reach;
  readonly elements: Reach;
  /** What a tile of wire costs. */
  wirePrice = 1;
  private readonly movable = new IntList();
  private readonly isFixed: Uint8Array;
  /** For each node, the other ends of its edges that are priced, and what a nanosecond on each costs. */
  private readonly firstLink: Int32Array;
  private readonly linked: Int32Array;
  private readonly linkPrice: Float64Array;
  /** Between elements, by distance in y and x. To or from a pad, it differs only by a constant. */
  private readonly stageNs: Float64Array;
  /** The nodes of the move: first those that go, and then those that come back in their place. */
  private readonly moving: Int32Array;
  private readonly isMoving: Uint8Array;

  constructor(
    private readonly layout: Layout,
    private readonly random: Random,
    private readonly movesPads = true,
  ) {
    const { nodeLimit, width, height } = layout;
    this.blocks = new Reach(Math.max(width, height));
    this.elements = new Reach(Math.max(width, height));
    this.isFixed = new Uint8Array(nodeLimit);
    this.firstLink = new Int32Array(nodeLimit + 1);
    this.linked = new Int32Array(2 * layout.source.length);
    this.linkPrice = new Float64Array(2 * layout.source.length);
    this.stageNs = new Float64Array(width * height).map((_, at) =>
      layout.stageNs(LUT, LUT, at % width, Math.floor(at / width)),
    );
    this.moving = new Int32Array(2 * layout.fabric.clusterSize);
    this.isMoving = new Uint8Array(nodeLimit);
    this.boxes = this.follow();
  }

  /** Catches up with edits that others have made to the layout. */
  follow(): NetBoxes {
    this.movable.clear();
    for (const node of this.layout.nodes()) {
      this.isFixed[node] = Number(this.layout.kind[node] < LUT ? !this.movesPads : this.layout.traitsOf(node).isFixed);
      if (!this.isFixed[node]) this.movable.push(node);
    }
    this.boxes = new NetBoxes(this.layout);
    return this.boxes;
  }

  /** A nanosecond on an edge is to cost `price` times its weight. */
  setDelayPrices(weights: Float64Array, price: number): void {
    const { layout, firstLink, linked, linkPrice } = this;
    const { source, nodeLimit } = layout;
    let total = 0;
    for (let edge = 0; edge < weights.length; edge++) total += weights[edge];
    const least = (NEGLIGIBLE_WEIGHT * total) / weights.length;
    firstLink.fill(0);
    for (let edge = 0; edge < weights.length; edge++) {
      if (weights[edge] <= least) continue;
      firstLink[source[edge]]++;
      firstLink[layout.nodeOf(edge)]++;
    }
    for (let node = 0; node < nodeLimit; node++) firstLink[node + 1] += firstLink[node];
    for (let edge = 0; edge < weights.length; edge++) {
      if (weights[edge] <= least) continue;
      const [from, to] = [source[edge], layout.nodeOf(edge)];
      linked[--firstLink[from]] = to;
      linkPrice[firstLink[from]] = price * weights[edge];
      linked[--firstLink[to]] = from;
      linkPrice[firstLink[to]] = price * weights[edge];
    }
  }

  /** Draws `count` moves, of which `elementShare` are of single elements. */
  run(count: number, temperature: number, elementShare: number): void {
    const { layout, random, movable } = this;
    if (movable.length === 0) return;
    for (let i = 0; i < count; i++) {
      const node = movable.get(random.below(movable.length));
      if (layout.kind[node] < LUT) this.swapNodes(node, layout.padRoom, this.blocks, temperature);
      else if (random.fraction() < elementShare) this.swapNodes(node, layout.elementRoom, this.elements, temperature);
      else this.swapClusters(node, temperature);
    }
  }

  /** Another tile with room for the node's kind, or `NONE`. */
  private drawTile(node: number, room: Int32Array, reach: Reach): number {
    const { layout, random } = this;
    const tiles = Math.round(reach.tiles) | 0;
    const left = Math.max(layout.x[node] - tiles, 0);
    const bottom = Math.max(layout.y[node] - tiles, 0);
    const width = Math.min(layout.x[node] + tiles + 1, layout.width) - left;
    const height = Math.min(layout.y[node] + tiles + 1, layout.height) - bottom;
    for (let draw = 0; draw < MAX_DRAWS * tiles; draw++) {
      const tile = (bottom + random.below(height)) * layout.width + left + random.below(width);
      if (room[tile] > 0 && tile !== layout.tileOf(node)) return tile;
    }
    return NONE;
  }

  private swapNodes(node: number, room: Int32Array, reach: Reach, temperature: number): void {
    const { layout, moving } = this;
    const from = layout.tileOf(node);
    const to = this.drawTile(node, room, reach);
    if (to === NONE) return;
    let other = layout.firstOnTile[to];
    for (let slot = this.random.below(room[to]); slot > 0 && other !== NONE; slot--) other = layout.nextOnTile[other];
    if (other !== NONE && this.isFixed[other]) return;
    if (layout.kind[node] >= LUT && (layout.excessOf(to, node, other) > 0 || layout.excessOf(from, other, node) > 0))
      return;
    moving[0] = node;
    moving[1] = other;
    this.attempt(1, other === NONE ? 1 : 2, from, to, reach, temperature);
  }

  private swapClusters(node: number, temperature: number): void {
    const from = this.layout.tileOf(node);
    const to = this.drawTile(node, this.layout.elementRoom, this.blocks);
    const goingCount = to === NONE ? NONE : this.enlist(from, 0);
    const count = goingCount === NONE ? NONE : this.enlist(to, goingCount);
    if (count !== NONE) this.attempt(goingCount, count, from, to, this.blocks, temperature);
  }

  /** Adds a tile's nodes to the move, and returns its new size, or `NONE` if one of them is fixed. */
  private enlist(tile: number, size: number): number {
    const { firstOnTile, nextOnTile } = this.layout;
    let count = size;
    for (let node = firstOnTile[tile]; node !== NONE; node = nextOnTile[node]) {
      if (this.isFixed[node]) return NONE;
      this.moving[count++] = node;
    }
    return count;
  }

  private attempt(
    goingCount: number,
    count: number,
    from: number,
    to: number,
    reach: Reach,
    temperature: number,
  ): void {
    const { layout, moving, isMoving, boxes } = this;
    const { x, y, width } = layout;
    const fromX = from % width;
    const fromY = (from / width) | 0;
    const toX = to % width;
    const toY = (to / width) | 0;
    let cost = 0;
    for (let i = 0; i < count; i++) isMoving[moving[i]] = 1;
    for (let i = 0; i < count; i++)
      cost += (i < goingCount ? 1 : -1) * this.delayChange(moving[i], fromX, fromY, toX, toY);
    for (let i = 0; i < count; i++) {
      isMoving[moving[i]] = 0;
      x[moving[i]] = i < goingCount ? toX : fromX;
      y[moving[i]] = i < goingCount ? toY : fromY;
    }
    boxes.begin();
    for (let i = 0; i < count; i++) boxes.shift(moving[i], i < goingCount ? fromX : toX, i < goingCount ? fromY : toY);
    cost += this.wirePrice * boxes.change();
    for (let i = 0; i < count; i++) {
      x[moving[i]] = i < goingCount ? fromX : toX;
      y[moving[i]] = i < goingCount ? fromY : toY;
    }
    reach.tried++;
    if (cost > 0 && this.random.fraction() >= Math.exp(-cost / temperature)) return;
    reach.kept++;
    boxes.commit();
    for (let i = 0; i < count; i++) layout.move(moving[i], i < goingCount ? to : from);
  }

  /** Nodes that move together, or trade places, keep their distance. */
  private delayChange(node: number, fromX: number, fromY: number, toX: number, toY: number): number {
    const { linked, stageNs, isMoving } = this;
    const { x, y, width } = this.layout;
    let cost = 0;
    for (let link = this.firstLink[node], end = this.firstLink[node + 1]; link < end; link++) {
      const other = linked[link];
      if (isMoving[other]) continue;
      const beforeNs = stageNs[Math.abs(y[other] - fromY) * width + Math.abs(x[other] - fromX)];
      const afterNs = stageNs[Math.abs(y[other] - toY) * width + Math.abs(x[other] - toX)];
      cost += this.linkPrice[link] * (afterNs - beforeNs);
    }
    return cost;
  }
}
