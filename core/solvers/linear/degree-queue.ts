/** Vertices in buckets by degree, for eliminating the one with the fewest neighbours first. */
export class DegreeQueue {
  private readonly heads: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  /** −1 for a vertex that is not queued. */
  private readonly buckets: Int32Array;
  private lowest = 0;

  constructor(vertexCount: number) {
    this.heads = new Int32Array(vertexCount + 1).fill(-1);
    this.next = new Int32Array(vertexCount);
    this.previous = new Int32Array(vertexCount);
    this.buckets = new Int32Array(vertexCount).fill(-1);
  }

  /** Adds the vertex, or changes its degree. */
  set(vertex: number, degree: number): void {
    const { heads } = this;
    const bucket = Math.min(degree, heads.length - 1);
    this.remove(vertex);
    this.buckets[vertex] = bucket;
    this.previous[vertex] = -1;
    this.next[vertex] = heads[bucket];
    if (heads[bucket] >= 0) this.previous[heads[bucket]] = vertex;
    heads[bucket] = vertex;
    if (bucket < this.lowest) this.lowest = bucket;
  }

  /** −1 once it is empty. */
  pop(): number {
    const { heads } = this;
    while (this.lowest < heads.length - 1 && heads[this.lowest] < 0) this.lowest++;
    const vertex = heads[this.lowest];
    if (vertex >= 0) this.remove(vertex);
    return vertex;
  }

  remove(vertex: number): void {
    const { next, previous, buckets } = this;
    if (buckets[vertex] < 0) return;
    if (previous[vertex] >= 0) next[previous[vertex]] = next[vertex];
    else this.heads[buckets[vertex]] = next[vertex];
    if (next[vertex] >= 0) previous[next[vertex]] = previous[vertex];
    buckets[vertex] = -1;
  }
}
