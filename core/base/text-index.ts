import { withRoom } from "./arrays.ts";
import { hashText, scramble } from "./random.ts";

const EMPTY = -1;

/**
 * Numbers strings in the order that they come. It does a `Map`'s job in typed arrays, which for millions of names
 * grow faster and give the garbage collector nothing to trace.
 */
export class TextIndex {
  readonly texts: string[] = [];
  private hashes: Int32Array = new Int32Array(0);
  /** Open addressing, at most half full. */
  private slots = new Int32Array(16).fill(EMPTY);

  /** The string's number, or −1. */
  find(text: string): number {
    return this.slots[this.slotOf(text, scramble(hashText(text)))];
  }

  /** The string's number, which is a new one if it had none. */
  add(text: string): number {
    const hash = scramble(hashText(text));
    const slot = this.slotOf(text, hash);
    if (this.slots[slot] !== EMPTY) return this.slots[slot];
    const index = this.texts.push(text) - 1;
    if (index === this.hashes.length) this.hashes = withRoom(this.hashes, index + 1);
    this.hashes[index] = hash;
    this.slots[slot] = index;
    if (2 * this.texts.length > this.slots.length) this.grow();
    return index;
  }

  private slotOf(text: string, hash: number): number {
    const { slots, hashes, texts } = this;
    let slot = hash & (slots.length - 1);
    while (slots[slot] !== EMPTY && (hashes[slots[slot]] !== hash || texts[slots[slot]] !== text))
      slot = (slot + 1) & (slots.length - 1);
    return slot;
  }

  private grow(): void {
    const slots = new Int32Array(4 * this.slots.length).fill(EMPTY);
    for (let index = 0; index < this.texts.length; index++) {
      let slot = this.hashes[index] & (slots.length - 1);
      while (slots[slot] !== EMPTY) slot = (slot + 1) & (slots.length - 1);
      slots[slot] = index;
    }
    this.slots = slots;
  }
}
