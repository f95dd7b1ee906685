import { withRoom } from "../../base/arrays.ts";
import { NONE, type PinId } from "../../design/ids.ts";

const LINKED = 1;
const PENDING = 2;

/** Vertices that wait to be recomputed, in buckets by level. Each waits at most once. */
export class LevelQueue {
  private heads: Int32Array = new Int32Array(0);
  private next: Int32Array = new Int32Array(0);
  private state: Uint8Array = new Uint8Array(0);
  private linkedCount = 0;
  private cursor = 0;

  /** `step` is 1 to serve low levels first, and −1 for high ones. */
  constructor(private readonly step: 1 | -1) {}

  /** At least the number of vertices that wait. */
  get size(): number {
    return this.linkedCount;
  }

  grow(pinCount: number): void {
    this.next = withRoom(this.next, pinCount);
    this.state = withRoom(this.state, pinCount);
  }

  push(vertex: PinId, level: number): void {
    const wasLinked = this.state[vertex] !== 0;
    this.state[vertex] = LINKED | PENDING;
    if (wasLinked) return;
    if (level >= this.heads.length) this.heads = withRoom(this.heads, level + 1, NONE);
    this.next[vertex] = this.heads[level];
    this.heads[level] = vertex;
    if (this.linkedCount++ === 0 || (level - this.cursor) * this.step < 0) this.cursor = level;
  }

  /** Removes one vertex from the queue. False if it was not in it. */
  take(vertex: PinId): boolean {
    const wasPending = (this.state[vertex] & PENDING) !== 0;
    this.state[vertex] &= LINKED;
    return wasPending;
  }

  /** The next vertex, or `NONE`. */
  pop(): PinId {
    const { heads, state } = this;
    while (this.linkedCount > 0) {
      while (heads[this.cursor] === NONE) this.cursor += this.step;
      const vertex = heads[this.cursor] as PinId;
      const wasPending = (state[vertex] & PENDING) !== 0;
      heads[this.cursor] = this.next[vertex];
      state[vertex] = 0;
      this.linkedCount--;
      if (wasPending) return vertex;
    }
    return NONE;
  }

  clear(): void {
    while (this.pop() !== NONE);
  }
}
