import { IntList, withRoom } from "../../base/arrays.ts";
import type { Random } from "../../base/random.ts";
import { NONE, type PinId } from "../../design/ids.ts";
import type { Arc } from "../../design/library/cell.ts";
import { LevelQueue } from "./level-queue.ts";
import type { Topology } from "./topology.ts";

/** Levels are spaced apart, so that a few buffers fit between two gates without raising all that follows. */
const SPACING = 4;

/** A random order scans this many runs of ids in turn. On a large design, each is long enough for the cache. */
const SHUFFLED_RUNS = 256;

const UNSEEN = 0;
const ON_PATH = 1;
const SORTED = 2;

/** An arc that was cut to break a combinational loop. */
export interface LoopCut {
  readonly from: PinId;
  readonly to: PinId;
}

/** Levelisation: keeps every vertex on a higher level than its fanin, and breaks combinational loops. */
export class Levels {
  of: Int32Array = new Int32Array(0);
  loopCuts: LoopCut[] = [];
  private sorted: Int32Array | undefined;
  private readonly pending = new LevelQueue(1);
  private readonly neighbours = new IntList<PinId>();

  constructor(private readonly graph: Topology) {}

  grow(pinCount: number): void {
    this.of = withRoom(this.of, pinCount);
    this.pending.grow(pinCount);
  }

  /** The vertices, each after those that feed it. It depends on the netlist alone, not on the edits that led there. */
  get order(): Int32Array {
    this.sorted ??= this.sort();
    return this.sorted;
  }

  invalidateOrder(): void {
    this.sorted = undefined;
  }

  recheck(vertex: PinId): void {
    this.pending.push(vertex, this.of[vertex]);
  }

  /** Raises the levels that edits have left too low. False if there may be a loop, which needs a `rebuild`. */
  repair(): boolean {
    const { graph, neighbours, pending } = this;
    if (this.loopCuts.length > 0 && this.sorted === undefined) return false;
    let budget = 4 * graph.design.pinIdLimit;
    for (let vertex = pending.pop(); vertex !== NONE; vertex = pending.pop()) {
      if (!graph.isVertex(vertex)) continue;
      if (--budget < 0) return false;
      const old = this.of[vertex];
      graph.listFanin(vertex, neighbours);
      for (let i = 0; i < neighbours.length; i++)
        this.of[vertex] = Math.max(this.of[vertex], this.of[neighbours.get(i)] + 1);
      if (this.of[vertex] === old) continue;
      graph.listFanout(vertex, neighbours);
      for (let i = 0; i < neighbours.length; i++)
        if (this.of[neighbours.get(i)] <= this.of[vertex]) this.recheck(neighbours.get(i));
    }
    return true;
  }

  rebuild(): void {
    this.pending.clear();
    this.loopCuts = [];
    this.sorted = this.sort();
  }

  /**
   * Sets every level, and gives a topological order. It scans the vertices by id, each after a depth-first
   * search of whatever feeds it. Ids follow the netlist, so this order is kind to the cache. An arc that leads back
   * onto the search's path closes a loop, and is cut. With `random`, the scan takes runs of ids in a random order.
   */
  sort(random?: Random): Int32Array {
    const { graph, neighbours, of: levels } = this;
    const { pinIdLimit } = graph.design;
    // Pins that were added and rolled back have left levels, which the next pins with those ids must not inherit.
    levels.fill(0, pinIdLimit);
    const state = new Uint8Array(pinIdLimit);
    const order = new IntList<PinId>();
    const stack = new IntList<PinId>();
    const runs = random?.shuffle([...Array(SHUFFLED_RUNS).keys()]) ?? [0];
    const runLength = Math.ceil(pinIdLimit / runs.length);
    for (let turn = 0; turn < runs.length * runLength; turn++) {
      const root = (runs[Math.floor(turn / runLength)] * runLength + (turn % runLength)) as PinId;
      if (root >= pinIdLimit) continue;
      if (state[root] === UNSEEN && graph.isVertex(root)) stack.push(root);
      while (stack.length > 0) {
        const height = stack.length;
        const vertex = stack.get(height - 1);
        if (state[vertex] === SORTED) {
          stack.pop();
          continue;
        }
        state[vertex] = ON_PATH;
        levels[vertex] = 0;
        graph.listFanin(vertex, neighbours);
        for (let i = 0; i < neighbours.length; i++) {
          const source = neighbours.get(i);
          if (state[source] === UNSEEN) stack.push(source);
          else if (state[source] === ON_PATH) this.cutBetween(source, vertex);
          else levels[vertex] = Math.max(levels[vertex], levels[source] + SPACING);
        }
        if (stack.length > height) continue;
        state[vertex] = SORTED;
        order.push(vertex);
      }
    }
    return order.view();
  }

  private cutBetween(source: PinId, target: PinId): void {
    const { design, arcs, vertexOf } = this.graph;
    for (const driver of design.netOf(target) === NONE ? [target] : design.pinsOn(design.netOf(target))) {
      if (design.isPort(driver) || !design.drives(driver)) continue;
      const instance = design.instanceOf(driver);
      const joins = (arc: Arc): boolean =>
        arc.to === design.indexOf(driver) && vertexOf[design.pinOf(instance, arc.from)] === source;
      for (const arc of arcs.of(instance).filter(joins)) {
        arcs.cut(instance, arc);
        this.loopCuts.push({ from: design.pinOf(instance, arc.from), to: driver });
      }
    }
  }
}
