/** "tauten/base": small containers, seeded randomness and warnings. */
export { clamp, getOrCreate, IntList, type NumberArray, withRoom } from "../base/arrays.ts";
export type { Place, Warn } from "../base/errors.ts";
export { MinHeap } from "../base/heap.ts";
export { Random } from "../base/random.ts";
