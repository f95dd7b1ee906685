import { Random } from "tauten/base";

/** Seeded choices. Each `purpose` has its own stream, so switching one feature leaves most other choices as they were. */
export class Dice extends Random {
  constructor(seed, purpose) {
    super(seed + 2 ** 32 * [...purpose].reduce((hash, letter) => (31 * hash + letter.charCodeAt(0)) % 1_000_003, 1));
  }

  chance(share) {
    return this.fraction() < share;
  }

  /** From `low` to `high`, both included. */
  count(low, high) {
    return low + this.below(high - low + 1);
  }

  number(low, high) {
    return Number((low + (high - low) * this.fraction()).toFixed(3));
  }

  /** One of the options, or as often as not none. */
  option(...options) {
    return this.chance(0.5) ? this.pick(options) : "";
  }

  some(items, most) {
    return this.shuffle([...items]).slice(0, this.count(1, most));
  }

  /** What `make` gives, from `low` to `high` times. */
  repeat(low, high, make) {
    return Array.from({ length: this.count(low, high) }, (_, index) => make(index)).flat();
  }
}
