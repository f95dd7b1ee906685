import { IntList, withRoom } from "../base/arrays.ts";
import type { Arc } from "../design/cell.ts";
import type { Design } from "../design/design.ts";
import { NONE, type PinId } from "../design/ids.ts";
import type { ActiveArcs } from "./active-arcs.ts";
import { LevelQueue } from "./level-queue.ts";

/** Levels are spaced apart, so that a few buffers fit between two gates without raising all that follows. */
const SPACING = 4;

interface Graph {
  readonly design: Design;
  readonly arcs: ActiveArcs;
  readonly vertexOf: Int32Array;
  isVertex(pin: PinId): boolean;
  listFanin(vertex: PinId, into: IntList<PinId>): void;
  listFanout(vertex: PinId, into: IntList<PinId>): void;
}

/** An arc that was cut to break a combinational loop. */
export interface LoopCut {
  readonly from: PinId;
  readonly to: PinId;
}

/** Keeps every vertex on a higher level than those that feed it, and breaks the loops that would prevent that. */
export class Levels {
  of: Int32Array = new Int32Array(0);
  loopCuts: LoopCut[] = [];
  private sorted: Int32Array | undefined;
  private readonly suspects = new LevelQueue(1);
  private readonly neighbours = new IntList<PinId>();

  constructor(private readonly graph: Graph) {}

  grow(pinCount: number): void {
    this.of = withRoom(this.of, pinCount);
    this.suspects.grow(pinCount);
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
    this.suspects.push(vertex, this.of[vertex]);
  }

  /** Raises what edits have left too low. False if there may be a loop, which takes a `rebuild` to deal with. */
  repair(): boolean {
    const { graph, neighbours, suspects } = this;
    if (this.loopCuts.length > 0 && this.sorted === undefined) return false;
    let budget = 4 * graph.design.pinIdLimit;
    for (let vertex = suspects.pop(); vertex !== NONE; vertex = suspects.pop()) {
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
    this.suspects.clear();
    this.loopCuts = [];
    this.sorted = this.sort();
  }

  /**
   * Sets every level, and gives a topological order. It scans the vertices by id from `start`, and goes back for each
   * that it had to pass over as soon as that is ready. Ids follow the netlist, so this order is kind to the cache.
   */
  sort(start = 0): Int32Array {
    const { graph, neighbours, of: levels } = this;
    const { pinIdLimit } = graph.design;
    const unsortedFanin = new Int32Array(pinIdLimit);
    const wasPassedOver = new Uint8Array(pinIdLimit);
    const vertices = new IntList<PinId>();
    for (let offset = 0; offset < pinIdLimit; offset++) {
      const pin = ((start + offset) % pinIdLimit) as PinId;
      if (!graph.isVertex(pin)) continue;
      graph.listFanin(pin, neighbours);
      unsortedFanin[pin] = neighbours.length;
      levels[pin] = 0;
      vertices.push(pin);
    }
    const order = new Int32Array(vertices.length);
    const ready = new IntList<PinId>();
    let count = 0;
    for (let scanned = 0; scanned < vertices.length; scanned++) {
      if (unsortedFanin[vertices.get(scanned)] === 0) ready.push(vertices.get(scanned));
      else wasPassedOver[vertices.get(scanned)] = 1;
      while (ready.length > 0) {
        const vertex = ready.pop();
        order[count++] = vertex;
        graph.listFanout(vertex, neighbours);
        for (let i = 0; i < neighbours.length; i++) {
          const next = neighbours.get(i);
          levels[next] = Math.max(levels[next], levels[vertex] + SPACING);
          if (--unsortedFanin[next] === 0 && wasPassedOver[next] === 1) ready.push(next);
        }
      }
    }
    if (count === vertices.length) return order;
    this.cutLoops(
      vertices
        .view()
        .filter((vertex) => unsortedFanin[vertex] > 0)
        .sort((a, b) => levels[b] - levels[a]),
    );
    return this.sort(start);
  }

  /** Searches depth first, from where the deepest signals enter, and cuts each arc that leads back onto the path. */
  private cutLoops(unsorted: Int32Array): void {
    const [ON_PATH, DONE] = [1, 2];
    const state = new Uint8Array(this.graph.design.pinIdLimit);
    const stack = Array.from(unsorted).reverse() as PinId[];
    for (let vertex = stack.at(-1); vertex !== undefined; vertex = stack.at(-1)) {
      if (state[vertex] !== 0) {
        state[vertex] = DONE;
        stack.pop();
        continue;
      }
      state[vertex] = ON_PATH;
      this.graph.listFanout(vertex, this.neighbours);
      for (const next of new Set(this.neighbours.view())) {
        if (state[next] === 0) stack.push(next as PinId);
        else if (state[next] === ON_PATH) this.cutBetween(vertex, next as PinId);
      }
    }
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
