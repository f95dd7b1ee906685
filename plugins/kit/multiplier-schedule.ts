import type { Prices } from "tauten/optimize";

export interface MultiplierSettings {
  /** The relative slack at which a multiplier shrinks by e in one update, as a share of the period. */
  readonly scale: number;
  /** The same for the first update. By default, `scale`. */
  readonly firstScale?: number;
  /** How much of the old multipliers an update keeps. With 0, each update starts from the slacks alone. */
  readonly memory?: number;
  /** The weight of the endpoints' mean negative slack, against 1 for the period. */
  readonly tnsWeight: number;
}

/** A long memory keeps paths from taking turns at being the worst. */
const MEMORY = 0.97;

/** Updates the Lagrange multipliers for a transform that has a loop of its own. */
export class MultiplierSchedule {
  private isFirst = true;

  constructor(
    private readonly prices: Prices,
    private readonly settings: MultiplierSettings,
  ) {}

  /** The first update discards whatever multipliers an earlier step has left. */
  update(periodNs: number): void {
    const { scale, firstScale = scale, memory = MEMORY, tnsWeight } = this.settings;
    const { isFirst } = this;
    this.prices.update({ scaleNs: periodNs * (isFirst ? firstScale : scale), memory: isFirst ? 0 : memory, tnsWeight });
    this.isFirst = false;
  }
}
