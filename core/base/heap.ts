import { withRoom } from "./arrays.ts";

/** A binary heap of integers, by keys. An item may be in it more than once. */
export class MinHeap {
  size = 0;
  private items: Int32Array = new Int32Array(16);
  private keys: Float64Array = new Float64Array(16);

  get leastKey(): number {
    return this.keys[0];
  }

  push(item: number, key: number): void {
    if (this.size === this.items.length) {
      this.items = withRoom(this.items, this.size + 1);
      this.keys = withRoom(this.keys, this.size + 1);
    }
    const { items, keys } = this;
    let at = this.size++;
    for (let parent = (at - 1) >> 1; at > 0 && keys[parent] > key; at = parent, parent = (at - 1) >> 1) {
      items[at] = items[parent];
      keys[at] = keys[parent];
    }
    items[at] = item;
    keys[at] = key;
  }

  /** Takes out the item of least key. */
  pop(): number {
    const { items, keys } = this;
    const top = items[0];
    const last = --this.size;
    let at = 0;
    for (let child = 1; child < last; at = child, child = 2 * at + 1) {
      if (child + 1 < last && keys[child + 1] < keys[child]) child++;
      if (keys[child] >= keys[last]) break;
      items[at] = items[child];
      keys[at] = keys[child];
    }
    items[at] = items[last];
    keys[at] = keys[last];
    return top;
  }
}
