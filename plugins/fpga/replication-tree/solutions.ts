import { NONE } from "tauten";
import { withRoom } from "tauten/base";
import { TIE_NS } from "../common/timing.ts";

/** The embedder's solutions, as columns, since it makes millions. Each is a subtree with its root on one tile. */
export class Solutions {
  count = 0;
  x = new Int32Array(0);
  y = new Int32Array(0);
  cost = new Int32Array(0);
  /** `pathCount` for each: the latest paths, latest first, and then −∞. */
  arrivalsNs = new Float64Array(0);
  /** The solution of the child that was joined last, and the gate's own before that. `NONE` if it has only leaves. */
  child = new Int32Array(0);
  before = new Int32Array(0);

  constructor(readonly pathCount: number) {}

  /** Its arrivals are those at `at` in `arrivalsNs`. */
  add(
    x: number,
    y: number,
    cost: number,
    arrivalsNs: Float64Array,
    at = 0,
    child: number = NONE,
    before: number = NONE,
  ): number {
    const { pathCount } = this;
    const id = this.count++;
    if (id === this.x.length) {
      for (const key of ["x", "y", "cost", "child", "before"] as const) this[key] = withRoom(this[key], id + 1);
      this.arrivalsNs = withRoom(this.arrivalsNs, this.x.length * pathCount);
    }
    this.x[id] = x;
    this.y[id] = y;
    this.cost[id] = cost;
    this.child[id] = child;
    this.before[id] = before;
    for (let path = 0; path < pathCount; path++) this.arrivalsNs[id * pathCount + path] = arrivalsNs[at + path];
    return id;
  }
}

/** Whether `count` arrivals at `at`, each delayed by `delayNs`, come lexicographically before those at `otherAt`. */
export function isEarlier(
  arrivalsNs: ArrayLike<number>,
  at: number,
  delayNs: number,
  others: ArrayLike<number>,
  otherAt: number,
  count: number,
): boolean {
  for (let path = 0; path < count; path++) {
    const laterNs = arrivalsNs[at + path] + delayNs - others[otherAt + path];
    if (laterNs < -TIE_NS) return true;
    if (laterNs > TIE_NS) return false;
  }
  return false;
}
