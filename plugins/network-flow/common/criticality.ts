import { NONE, type PinId, type Timer, Type } from "tauten";
import { byLevel } from "../../kit/pin-timing.ts";
import { worstInputOf, worstOf, worstOutputOf, worstSinkOf } from "../../kit/worst-paths.ts";

/** The required time is this share of the period later than the worst arrival, so that every slack is positive. */
const MARGIN = 0.1;

export const scopeOptions = {
  epsilon: Type.Number({
    minimum: 0,
    default: 0.1,
    description:
      "How close to the worst an endpoint's path must be to count as near-critical, as a share of the period.",
  }),
  paths: Type.Integer({ minimum: 1, default: 100, description: "The most near-critical paths in one round." }),
};

export interface ScopeOptions {
  readonly epsilon: number;
  readonly paths: number;
}

/** The near-critical paths, and each net's allocated slack, as the design is timed now. */
export class Criticality {
  /** The drivers on those paths, each after those that feed it. */
  readonly drivers: readonly PinId[];
  private readonly pins: ReadonlySet<PinId>;
  /** By driver: the nets on its worst path, up to it and after it. Zero until it is asked for. */
  private readonly counts: readonly Int32Array[];
  private readonly zeroNs: number;
  private readonly mostNs: number;

  constructor(
    readonly timer: Timer,
    { epsilon, paths }: ScopeOptions,
  ) {
    const { design, local, worstSlackNs, periodNs } = timer;
    const near = timer
      .worstPaths(paths)
      .filter(({ slackNs }) => slackNs < 0 && slackNs <= worstSlackNs + epsilon * periodNs);
    timer.update();
    this.pins = new Set(
      near.flatMap(({ points }) => points.map(({ pin }) => pin)).filter((pin) => local.carriesData(pin)),
    );
    this.drivers = byLevel(
      timer,
      [...this.pins].filter((pin) => design.drives(pin)),
    );
    this.counts = [0, 1].map(() => new Int32Array(design.pinIdLimit));
    this.zeroNs = worstSlackNs - MARGIN * periodNs;
    this.mostNs = (1 + MARGIN) * periodNs;
  }

  isCritical(pin: PinId): boolean {
    return this.pins.has(pin);
  }

  /** CS: the net's sinks on near-critical paths or, if it has none, its worst. */
  criticalAmong(sinks: readonly PinId[]): PinId[] {
    const critical = sinks.filter((sink) => this.pins.has(sink));
    return critical.length > 0 || sinks.length === 0 ? critical : [this.worstAmong(sinks)];
  }

  /** The first, if none is constrained. */
  worstAmong(sinks: readonly PinId[]): PinId {
    const worst = worstOf(this.timer, sinks);
    return worst === NONE ? sinks[0] : worst;
  }

  /** S_a: the slack of the worst path through a driver's net, shared equally among that path's nets. */
  allocatedNs(driver: PinId): number {
    const slackNs = Math.min(
      Math.max(this.timer.local.slackNs(driver) - this.zeroNs, this.mostNs * MARGIN * MARGIN),
      this.mostNs,
    );
    return slackNs / (this.count(driver, 0) + this.count(driver, 1) - 1);
  }

  private count(start: PinId, side: number): number {
    const known = this.counts[side];
    const walked: PinId[] = [];
    let driver = start;
    for (; driver !== NONE && known[driver] === 0; driver = side === 0 ? this.before(driver) : this.after(driver)) {
      walked.push(driver);
      // This also ends a walk around a combinational loop.
      known[driver] = 1;
    }
    for (let count = known[driver] ?? 0; walked.length > 0; ) known[walked.pop() as PinId] = ++count;
    return known[start] ?? 1;
  }

  private before(driver: PinId): PinId {
    const input = worstInputOf(this.timer, driver);
    return input === NONE ? NONE : this.timer.local.driverOf(input);
  }

  private after(driver: PinId): PinId {
    return worstOutputOf(this.timer, worstSinkOf(this.timer, driver));
  }
}
