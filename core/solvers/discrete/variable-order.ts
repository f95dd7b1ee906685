import { withRoom } from "../../base/arrays.ts";

const DECAY = 0.95;
const RESCALE_ABOVE = 1e100;

/** A SAT solver's undecided variables, in a heap by how much they took part in recent conflicts. They count from 1. */
export class VariableOrder {
  private activity: Float64Array = new Float64Array(0);
  /** From index 1, so that a position of 0 means absent. */
  private heap: Int32Array = new Int32Array(0);
  private position: Int32Array = new Int32Array(0);
  private size = 0;
  private increment = 1;

  add(variable: number): void {
    if (variable >= this.position.length) {
      this.activity = withRoom(this.activity, variable + 1);
      this.heap = withRoom(this.heap, variable + 1);
      this.position = withRoom(this.position, variable + 1);
    }
    if (this.position[variable] === 0) this.siftUp(variable, ++this.size);
  }

  /** Takes out the most active variable. 0 if none is left. */
  pop(): number {
    if (this.size === 0) return 0;
    const { heap, activity } = this;
    const top = heap[1];
    const last = heap[this.size--];
    let at = 1;
    for (let child = 2; child <= this.size; child = 2 * at) {
      if (child < this.size && activity[heap[child + 1]] > activity[heap[child]]) child++;
      if (activity[heap[child]] <= activity[last]) break;
      this.put(heap[child], at);
      at = child;
    }
    this.put(last, at);
    this.position[top] = 0;
    return top;
  }

  bump(variable: number): void {
    this.activity[variable] += this.increment;
    if (this.position[variable] !== 0) this.siftUp(variable, this.position[variable]);
  }

  /** Makes all bumps so far count for less than those to come. */
  decay(): void {
    this.increment /= DECAY;
    if (this.increment < RESCALE_ABOVE) return;
    this.increment /= RESCALE_ABOVE;
    this.activity = this.activity.map((activity) => activity / RESCALE_ABOVE);
  }

  private siftUp(variable: number, start: number): void {
    const { heap, activity } = this;
    let at = start;
    for (; at > 1 && activity[heap[at >> 1]] < activity[variable]; at >>= 1) this.put(heap[at >> 1], at);
    this.put(variable, at);
  }

  private put(variable: number, at: number): void {
    this.heap[at] = variable;
    this.position[variable] = at;
  }
}
