import { withRoom } from "../../base/arrays.ts";
import { FALL, NONE, type PinId, RISE } from "../../design/ids.ts";

/**
 * Each vertex's arrivals: a short list of entries, one for each key (a tag and an edge), in shared arrays. Most
 * vertices have two. Times are signed so that greater is always worse: the early bound stores them negated.
 *
 * With propagated clocks, a key has an entry for each clock buffer that launches it, because each gets its own clock
 * reconvergence pessimism removal (CRPR). An entry is pruned once no CRPR could make it the worst.
 */
export class ArrivalStore {
  /** By vertex. */
  first: Int32Array = new Int32Array(0);
  count: Int32Array = new Int32Array(0);
  /** The worst time over the tags, by `2 * vertex + edge`. */
  worstNs: Float64Array = new Float64Array(0);
  /** By entry. */
  key: Int32Array = new Int32Array(0);
  timeNs: Float64Array = new Float64Array(0);
  requiredNs: Float64Array = new Float64Array(0);
  /** The node, as `Crpr` numbers them, of the clock that launched data, or before this on a clock's path; else `NONE`. */
  origin: Int32Array = new Int32Array(0);
  maxCrprNs: Float64Array = new Float64Array(0);
  private capacity: Int32Array = new Int32Array(0);
  /** The entries from here on are the draft of the vertex being computed. */
  private used = 0;
  private draftEnd = 0;
  private draftHasRivals = false;

  grow(pinCount: number): void {
    for (const name of ["first", "count", "capacity"] as const) this[name] = withRoom(this[name], pinCount);
    this.worstNs = withRoom(this.worstNs, 2 * pinCount, -Infinity);
  }

  /** Forgets every arrival. */
  clear(): void {
    this.count.fill(0);
  }

  get draftStart(): number {
    return this.used;
  }

  get draftLimit(): number {
    return this.draftEnd;
  }

  beginDraft(): void {
    this.draftEnd = this.used;
    this.draftHasRivals = false;
  }

  /** Adds an arrival to the draft. A clock's entries merge whatever their origin; those of data only with the same one. */
  offer(key: number, timeNs: number, origin: number, maxCrprNs: number, isClock: boolean): void {
    let entry = this.used;
    for (; entry < this.draftEnd; entry++) {
      if (this.key[entry] !== key) continue;
      if (isClock || this.origin[entry] === origin) {
        if (timeNs <= this.timeNs[entry]) return;
        break;
      }
      if (timeNs < this.timeNs[entry] - this.maxCrprNs[entry]) return;
      this.draftHasRivals = true;
    }
    if (entry === this.draftEnd && this.draftEnd++ === this.key.length) this.growEntries();
    this.key[entry] = key;
    this.timeNs[entry] = timeNs;
    this.origin[entry] = origin;
    this.maxCrprNs[entry] = maxCrprNs;
  }

  /** Makes the draft the vertex's list. True if that changed it. */
  commit(vertex: PinId): boolean {
    if (this.draftHasRivals) this.dropDominated();
    const { key, timeNs, origin, maxCrprNs, used, worstNs } = this;
    const count = this.draftEnd - used;
    const first = count > this.capacity[vertex] ? used : this.first[vertex];
    let hasChanged = count !== this.count[vertex];
    worstNs[2 * vertex + RISE] = worstNs[2 * vertex + FALL] = -Infinity;
    for (let i = 0; i < count; i++) {
      const from = used + i;
      const to = first + i;
      if (key[to] !== key[from] || first === used) this.requiredNs[to] = Infinity;
      if (
        key[to] !== key[from] ||
        timeNs[to] !== timeNs[from] ||
        origin[to] !== origin[from] ||
        maxCrprNs[to] !== maxCrprNs[from]
      ) {
        hasChanged = true;
        this.copy(from, to);
      }
      const slot = 2 * vertex + (key[to] & 1);
      if (timeNs[to] > worstNs[slot]) worstNs[slot] = timeNs[to];
    }
    if (count > this.capacity[vertex]) {
      this.first[vertex] = first;
      this.capacity[vertex] = count;
      this.used = this.draftEnd;
    }
    this.count[vertex] = count;
    return hasChanged;
  }

  /** The vertex's entry with that key and, if there is one, that origin; else `NONE`. */
  find(vertex: PinId, key: number, origin: number): number {
    let found: number = NONE;
    for (let entry = this.first[vertex], end = entry + this.count[vertex]; entry < end; entry++) {
      if (this.key[entry] !== key) continue;
      if (this.origin[entry] === origin) return entry;
      if (found === NONE || this.timeNs[entry] > this.timeNs[found]) found = entry;
    }
    return found;
  }

  private dropDominated(): void {
    const { key, timeNs, maxCrprNs } = this;
    for (let entry = this.draftEnd - 1; entry >= this.used; entry--) {
      let dominator = this.used;
      while (
        dominator < this.draftEnd &&
        !(key[dominator] === key[entry] && timeNs[entry] < timeNs[dominator] - maxCrprNs[dominator])
      )
        dominator++;
      if (dominator < this.draftEnd) this.copy(--this.draftEnd, entry);
    }
  }

  private copy(from: number, to: number): void {
    this.key[to] = this.key[from];
    this.timeNs[to] = this.timeNs[from];
    this.origin[to] = this.origin[from];
    this.maxCrprNs[to] = this.maxCrprNs[from];
  }

  private growEntries(): void {
    const length = Math.max(this.draftEnd, this.first.length >> 1);
    for (const name of ["key", "origin"] as const) this[name] = withRoom(this[name], length);
    for (const name of ["timeNs", "requiredNs", "maxCrprNs"] as const) this[name] = withRoom(this[name], length);
  }
}
