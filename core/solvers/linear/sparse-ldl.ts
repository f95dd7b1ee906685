import { IntList } from "../../base/arrays.ts";
import { DegreeQueue } from "./degree-queue.ts";

/** LDLᵀ factors of symmetric matrices with one pattern, which are definite or quasi-definite and so need no pivoting. */
export class SparseLdl {
  /** The rows in the order of their elimination. All else is in that numbering. */
  private readonly order: Int32Array;
  /** L by columns, each sorted. */
  private readonly starts: Int32Array;
  private readonly rows: Int32Array;
  private readonly values: Float64Array;
  private readonly pivots: Float64Array;
  /** Where each given entry goes in `values`. */
  private readonly slots: Int32Array;
  private readonly work: Float64Array;

  /** Entry `i` off the diagonal is at (`from[i]`, `to[i]`), and repeats add up. Rows from `firstEarly` on go first. */
  constructor(size: number, from: Int32Array, to: Int32Array, firstEarly = size) {
    const { order, starts, rows } = eliminate(size, from, to, firstEarly);
    const positions = new Int32Array(size);
    for (let position = 0; position < size; position++) positions[order[position]] = position;
    this.order = order;
    this.starts = starts;
    this.rows = rows.map((row) => positions[row]);
    for (let column = 0; column < size; column++) this.rows.subarray(starts[column], starts[column + 1]).sort();
    this.slots = from.map((_, entry) => {
      const [a, b] = [positions[from[entry]], positions[to[entry]]];
      return this.rows.indexOf(Math.max(a, b), starts[Math.min(a, b)]);
    });
    this.values = new Float64Array(rows.length);
    this.pivots = new Float64Array(size);
    this.work = new Float64Array(size);
  }

  /** Each column gathers from the earlier ones that have an entry in its row, which wait for it in a linked list. */
  factor(diagonal: Float64Array, entries: Float64Array): void {
    const { order, starts, rows, values, pivots, slots, work } = this;
    const waiting = new Int32Array(order.length).fill(-1);
    const nextWaiting = new Int32Array(order.length);
    const cursors = starts.slice();
    const enlist = (column: number): void => {
      if (cursors[column] === starts[column + 1]) return;
      nextWaiting[column] = waiting[rows[cursors[column]]];
      waiting[rows[cursors[column]]] = column;
    };
    values.fill(0);
    for (let entry = 0; entry < slots.length; entry++) values[slots[entry]] += entries[entry];
    for (let column = 0; column < order.length; column++) {
      const own = diagonal[order[column]];
      let pivot = own;
      for (let at = starts[column]; at < starts[column + 1]; at++) work[rows[at]] = values[at];
      for (let earlier = waiting[column]; earlier >= 0; earlier = waiting[column]) {
        waiting[column] = nextWaiting[earlier];
        const first = cursors[earlier]++;
        const scale = values[first] * pivots[earlier];
        pivot -= scale * values[first];
        for (let at = first + 1, end = starts[earlier + 1]; at < end; at++) work[rows[at]] -= scale * values[at];
        enlist(earlier);
      }
      // A pivot that rounding has cancelled is made so large that its variable stays where it is.
      pivots[column] = pivot * own > 0 ? pivot : Math.sign(own) * 1e64;
      for (let at = starts[column]; at < starts[column + 1]; at++) values[at] = work[rows[at]] / pivots[column];
      enlist(column);
    }
  }

  /** Solves in place. */
  solve(b: Float64Array): void {
    const { order, starts, rows, values, pivots, work } = this;
    for (let column = 0; column < order.length; column++) work[column] = b[order[column]];
    for (let column = 0; column < order.length; column++) {
      const value = work[column];
      for (let at = starts[column]; at < starts[column + 1]; at++) work[rows[at]] -= values[at] * value;
    }
    for (let column = order.length - 1; column >= 0; column--) {
      let value = work[column] / pivots[column];
      for (let at = starts[column]; at < starts[column + 1]; at++) value -= values[at] * work[rows[at]];
      b[order[column]] = work[column] = value;
    }
  }
}

/** Orders by minimum degree, and gives the pattern of L. Dense rows go last, which spares keeping track of them. */
function eliminate(size: number, from: Int32Array, to: Int32Array, firstEarly: number) {
  const lists = Array.from({ length: size }, (): number[] => []);
  for (const [entry, a] of from.entries()) {
    lists[a].push(to[entry]);
    lists[to[entry]].push(a);
  }
  const neighbours = lists.map((list) => [...new Set(list)]);
  const isDense = neighbours.map((list) => list.length > 40 + 4 * Math.sqrt(size));
  const [order, starts, rows] = [new IntList(), new IntList(), new IntList()];
  const queue = new DegreeQueue(size);
  const marks = new Int32Array(size);
  let mark = 0;
  const emit = (vertex: number, column: readonly number[]): void => {
    order.push(vertex);
    starts.push(rows.length);
    for (const row of column) rows.push(row);
  };
  const requeue = (vertex: number): void => queue.set(vertex, vertex >= firstEarly ? 0 : 1 + neighbours[vertex].length);
  for (let vertex = 0; vertex < size; vertex++) if (!isDense[vertex]) requeue(vertex);
  for (let vertex = queue.pop(); vertex >= 0; vertex = queue.pop()) {
    const clique = neighbours[vertex];
    emit(vertex, clique);
    for (const member of clique) {
      if (isDense[member]) continue;
      const list = neighbours[member];
      list[list.indexOf(vertex)] = list[list.length - 1];
      list.pop();
      marks[member] = ++mark;
      for (const other of list) marks[other] = mark;
      for (const other of clique) if (marks[other] !== mark) list.push(other);
      requeue(member);
    }
  }
  const dense = isDense.flatMap((is, vertex) => (is ? vertex : []));
  for (const [index, vertex] of dense.entries()) emit(vertex, dense.slice(index + 1));
  starts.push(rows.length);
  return { order: order.view(), starts: starts.view(), rows: rows.view() };
}
