export type NumberArray = Int8Array | Uint8Array | Int32Array | Float32Array | Float64Array;

/** Arrays double until they have this many items, and then grow by half. */
const LARGE = 1 << 20;

/** `array` itself if it holds `length` items, or else a longer copy whose new items are `fill`. */
export function withRoom<T extends NumberArray>(array: T, length: number, fill = 0): T {
  if (length <= array.length) return array;
  const Kind = array.constructor as new (length: number) => T;
  const grown = Math.ceil(array.length * (array.length > LARGE ? 1.5 : 2));
  const longer = new Kind(Math.max(length + (length >> 3), grown, 16));
  longer.set(array);
  if (fill !== 0) longer.fill(fill, array.length);
  return longer;
}

/** A growable list of 32-bit integers or ids, which allocates nothing once it has reached its size. */
export class IntList<T extends number = number> {
  private items: Int32Array = new Int32Array(16);
  length = 0;

  push(item: T): void {
    if (this.length === this.items.length) this.items = withRoom(this.items, this.length + 1);
    this.items[this.length++] = item;
  }

  pop(): T {
    return this.items[--this.length] as T;
  }

  get(index: number): T {
    return this.items[index] as T;
  }

  set(index: number, item: T): void {
    this.items[index] = item;
  }

  clear(): void {
    this.length = 0;
  }

  /** The items in place: valid until the next `push`. */
  view(from = 0, to = this.length): Int32Array {
    return this.items.subarray(from, to);
  }
}

/** A stack of ids that holds each at most once. */
export class IdSet<T extends number = number> {
  private readonly members = new IntList<T>();
  private present: Uint8Array = new Uint8Array(16);

  get size(): number {
    return this.members.length;
  }

  add(id: T): void {
    if (id >= this.present.length) this.present = withRoom(this.present, id + 1);
    if (this.present[id] === 1) return;
    this.present[id] = 1;
    this.members.push(id);
  }

  pop(): T {
    const id = this.members.pop();
    this.present[id] = 0;
    return id;
  }

  clear(): void {
    while (this.size > 0) this.pop();
  }
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high);
}

/** The value of `key`, made and stored first if the map has none. */
export function getOrCreate<K, V>(map: Map<K, V>, key: K, create: () => V): V {
  let value = map.get(key);
  if (value === undefined) {
    value = create();
    map.set(key, value);
  }
  return value;
}
