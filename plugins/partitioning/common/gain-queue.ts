/**
 * Vertices by gain, highest first. It stands in for Fiduccia and Mattheyses's buckets, which need whole gains, and
 * like them gives the vertex that was touched last among equals, which keeps a pass at work on one cluster.
 */
export class GainQueue {
  size = 0;
  private readonly vertices: Int32Array;
  private readonly gains: Float64Array;
  private readonly stamps: Int32Array;
  /** One more than each vertex's place in the heap; zero if it is not there. */
  private readonly places: Int32Array;
  private clock = 0;

  constructor(vertexCount: number) {
    this.vertices = new Int32Array(vertexCount);
    this.gains = new Float64Array(vertexCount);
    this.stamps = new Int32Array(vertexCount);
    this.places = new Int32Array(vertexCount);
  }

  get top(): number {
    return this.vertices[0];
  }

  get topGain(): number {
    return this.size === 0 ? -Infinity : this.gains[0];
  }

  /** Adds the vertex, or changes its gain. */
  set(vertex: number, gain: number): void {
    const place = this.places[vertex];
    this.settle(place === 0 ? this.size++ : place - 1, vertex, gain, ++this.clock);
  }

  remove(vertex: number): void {
    const place = this.places[vertex];
    if (place === 0) return;
    this.places[vertex] = 0;
    const last = --this.size;
    if (place - 1 < last) this.settle(place - 1, this.vertices[last], this.gains[last], this.stamps[last]);
  }

  clear(): void {
    while (this.size > 0) this.places[this.vertices[--this.size]] = 0;
    this.clock = 0;
  }

  /** Puts an entry into the hole at `from`, and moves it up or down to its place. */
  private settle(from: number, vertex: number, gain: number, stamp: number): void {
    const { gains, stamps, size } = this;
    let hole = from;
    for (let parent = (hole - 1) >> 1; hole > 0 && !this.precedes(parent, gain, stamp); parent = (hole - 1) >> 1)
      hole = this.shift(parent, hole);
    for (let child = 2 * hole + 1; child < size; child = 2 * hole + 1) {
      if (child + 1 < size && this.precedes(child + 1, gains[child], stamps[child])) child++;
      if (!this.precedes(child, gain, stamp)) break;
      hole = this.shift(child, hole);
    }
    this.vertices[hole] = vertex;
    gains[hole] = gain;
    stamps[hole] = stamp;
    this.places[vertex] = hole + 1;
  }

  private precedes(place: number, gain: number, stamp: number): boolean {
    return this.gains[place] > gain || (this.gains[place] === gain && this.stamps[place] > stamp);
  }

  private shift(from: number, to: number): number {
    this.vertices[to] = this.vertices[from];
    this.gains[to] = this.gains[from];
    this.stamps[to] = this.stamps[from];
    this.places[this.vertices[to]] = to + 1;
    return from;
  }
}
