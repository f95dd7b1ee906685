import { withRoom } from "../../base/arrays.ts";
import type { Design } from "../../design/design.ts";
import { FALL, NONE, type PinId, RISE } from "../../design/ids.ts";
import type { LocalTiming } from "../../timing/estimate/local-timing.ts";
import type { Prices } from "../price/prices.ts";
import type { RegionNets } from "./region-nets.ts";

/**
 * A region's delays from each entry to each driver, and what share of each driver's λ comes from each entry.
 *
 * Multipliers belong to arcs, which an edit may replace. So a path keeps its λ by where it enters and leaves the region:
 * the shares are taken once, before the edit, and weigh the delays before and after it alike. For an edit that keeps
 * the arcs, such as a resize, that is exactly Σ λ·delay.
 *
 * Each table has a row for each driver and edge, and a column for each entry and edge.
 */
export class PathDelays {
  private columnCount = 0;
  private shares: Float64Array = new Float64Array(0);
  private beforeNs: Float64Array = new Float64Array(0);
  private nowNs: Float64Array = new Float64Array(0);
  /** By row of the tables, before the edit. */
  private arrivalsNs: Float64Array = new Float64Array(0);

  constructor(
    private readonly design: Design,
    private readonly local: LocalTiming,
    private readonly prices: Prices,
    private readonly nets: RegionNets,
  ) {}

  /** Call it before the edit. */
  open(): void {
    const { drivers, entries } = this.nets;
    this.columnCount = 2 * entries.length;
    const size = 2 * drivers.length * this.columnCount;
    this.shares = withRoom(this.shares, size).fill(0, 0, size);
    this.measure(this.shares);
    this.beforeNs = withRoom(this.beforeNs, size);
    for (let at = 0; at < size; at++) this.beforeNs[at] = this.nowNs[at];
    this.arrivalsNs = withRoom(this.arrivalsNs, 2 * drivers.length);
    for (let at = 0; at < 2 * drivers.length; at++)
      this.arrivalsNs[at] = this.local.arrivalNs(drivers[at >> 1], at & 1);
  }

  /** Finds the longest delays through the region as it now is. With `shares`, it fills those in too. */
  measure(shares?: Float64Array): void {
    const { drivers, entries } = this.nets;
    const { columnCount } = this;
    const size = 2 * drivers.length * columnCount;
    this.nowNs = withRoom(this.nowNs, size).fill(-Infinity, 0, size);
    for (let row = 0; row < drivers.length; row++) {
      const entry = entries.indexOf(drivers[row]);
      for (let edge = RISE; edge <= FALL; edge++) {
        const at = (2 * row + edge) * columnCount;
        if (entry < 0) this.passGate(drivers[row], edge, at, shares);
        else {
          this.nowNs[at + 2 * entry + edge] = this.entryDelayNs(drivers[row], edge);
          if (shares !== undefined) shares[at + 2 * entry + edge] = 1;
        }
      }
    }
  }

  /** The mean delay, by λ, of the paths that reached the driver in `oldRow` and that now reach `driver` instead. */
  meanDelayNs(oldRow: number, driver: PinId, edge: number): number {
    const { columnCount, shares, nowNs } = this;
    const row = this.nets.rowOf(driver);
    const from = (2 * oldRow + edge) * columnCount;
    const to = (2 * row + edge) * columnCount;
    let delayNs = 0;
    for (let column = 0; column < columnCount; column++) {
      if (shares[from + column] === 0) continue;
      let pathNs = row < 0 ? -Infinity : nowNs[to + column];
      if (pathNs === -Infinity) {
        // The path is gone, as when a signal now comes from a twin. The change in arrival stands in for its own.
        const laterNs = this.local.arrivalNs(driver, edge) - this.arrivalsNs[2 * oldRow + edge];
        pathNs = this.beforeNs[from + column] + (Number.isFinite(laterNs) ? laterNs : 0);
      }
      delayNs += shares[from + column] * pathNs;
    }
    return delayNs;
  }

  /** The mean delay of the arcs into an entry, by λ. A port's arrival includes the delay of what drives it. */
  private entryDelayNs(driver: PinId, edge: number): number {
    const { design, local, prices } = this;
    const instance = design.instanceOf(driver);
    if (instance === NONE) return local.arrivalNs(driver, edge) > -Infinity ? local.arrivalNs(driver, edge) : 0;
    const arcs = local.arcsOf(instance);
    let weightedNs = 0;
    let total = 0;
    for (let slot = edge; slot < 4 * arcs.length; slot += 2) {
      const arc = arcs[slot >> 2];
      if (arc.to !== design.indexOf(driver) || arc.delayNs[slot & 3] === undefined) continue;
      const lambda = prices.arcLambda(instance, arc.index, slot & 3);
      weightedNs += lambda * local.arcDelayNs(instance, arc, slot & 3);
      total += lambda;
    }
    return weightedNs / total || 0;
  }

  private passGate(driver: PinId, edge: number, to: number, shares: Float64Array | undefined): void {
    const { design, local, nowNs, columnCount } = this;
    const instance = design.instanceOf(driver);
    const arcs = local.arcsOf(instance);
    let total = 0;
    for (let slot = edge; slot < 4 * arcs.length; slot += 2) {
      const arc = arcs[slot >> 2];
      const transition = slot & 3;
      if (arc.to !== design.indexOf(driver) || arc.delayNs[transition] === undefined) continue;
      const input = design.pinOf(instance, arc.from);
      const row = this.nets.rowOf(input);
      if (row < 0) continue;
      const from = (2 * row + (transition >> 1)) * columnCount;
      const delayNs = local.wireDelayNs(input, transition >> 1) + local.arcDelayNs(instance, arc, transition);
      for (let column = 0; column < columnCount; column++)
        if (nowNs[from + column] + delayNs > nowNs[to + column]) nowNs[to + column] = nowNs[from + column] + delayNs;
      if (shares === undefined) continue;
      const lambda = this.prices.arcLambda(instance, arc.index, transition);
      for (let column = 0; column < columnCount; column++) shares[to + column] += lambda * shares[from + column];
      total += lambda;
    }
    if (shares !== undefined && total > 0)
      for (let column = 0; column < columnCount; column++) shares[to + column] /= total;
  }
}
