import type { Services } from "../../base/services.ts";
import type { Ranking, Score } from "../../optimize/judge.ts";
import type { Metric } from "../plugins/plugin.ts";

/** Costs closer than this, relatively, are a tie. */
const TOLERANCE = 1e-9;

export interface Ceiling {
  readonly metric: Metric;
  /** What the config calls it, such as `areaIncrease`. */
  readonly name: string;
  readonly cost: number;
}

export function costOf(metric: Metric, services: Services): number {
  const value = metric.measure(services);
  return Number.isFinite(value) ? (metric.cost?.(value, services) ?? value) : 0;
}

function exceeds(cost: number, other: number): boolean {
  return cost > other + TOLERANCE * Math.abs(other);
}

/** Ranks designs: by the first metric on which they differ, among those that keep to the limits. */
export class Objective implements Ranking {
  constructor(
    private readonly services: Services,
    readonly minimized: readonly Metric[],
    private readonly ceilings: readonly Ceiling[],
  ) {}

  /** The same objective, with other metrics ranked above its own. */
  after(metrics: readonly Metric[]): Objective {
    return new Objective(this.services, [...metrics, ...this.minimized], this.ceilings);
  }

  /** One cost for each metric of the objective, in its order, and then one for each limit. */
  score(): Score {
    return [...this.minimized, ...this.ceilings.map(({ metric }) => metric)].map((metric) =>
      costOf(metric, this.services),
    );
  }

  ceilingOf(name: string): number {
    return this.ceilings.find(({ metric }) => metric.name === name)?.cost ?? Infinity;
  }

  /** A limit that was already broken must only not get worse. */
  objection(before: Score, after: Score): string | undefined {
    const { ceilings, minimized } = this;
    const broken = ceilings.find(({ cost }, i) =>
      exceeds(after[minimized.length + i], Math.max(cost, before[minimized.length + i])),
    );
    if (broken !== undefined) return `it breaks the limit ${broken.name}`;
    const first = this.firstDifference(before, after);
    return first >= 0 && after[first] > before[first] ? `it worsens ${minimized[first].name}` : undefined;
  }

  isBetter(after: Score, before: Score): boolean {
    return this.firstDifference(before, after) >= 0 && this.objection(before, after) === undefined;
  }

  private firstDifference(a: Score, b: Score): number {
    return this.minimized.findIndex((_, i) => exceeds(a[i], b[i]) || exceeds(b[i], a[i]));
  }
}
