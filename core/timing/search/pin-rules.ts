import { getOrCreate } from "../../base/arrays.ts";
import type { Clock, Constraints } from "../../design/constraints.ts";
import type { Design } from "../../design/design.ts";
import { EARLY, LATE, NONE, type PinId } from "../../design/ids.ts";
import { senseAt } from "../graph/clock-network.ts";
import type { InnerPoints } from "../graph/inner-points.ts";
import type { Exceptions } from "./exceptions.ts";
import { asData, type Tag } from "./tag.ts";

/** What the constraints on a pin do to a signal there. Undefined stands for one that goes no further. */
export class PinRules {
  /** By clock source, the clocks that start there. */
  readonly clocksAt = new Map<PinId, Clock[]>();
  private readonly constraints: Constraints;
  /** By clock and source, the pin that its tags name. Load pins that are alike share one, as a module can have thousands. */
  private readonly leaders = new Map<Clock, Map<PinId, PinId>>();

  constructor(
    private readonly design: Design,
    private readonly innerPoints: InnerPoints,
    private readonly exceptions: Exceptions,
  ) {
    this.constraints = design.constraints;
    for (const clock of this.constraints.clocks) {
      const byLatency = new Map<string, PinId>();
      const leaders = clock.sources.map((pin) => {
        getOrCreate(this.clocksAt, pin, () => []).push(clock);
        const latencies = this.constraints.clockPins.get(pin)?.sourceLatencyNs;
        const likeness = String(latencies?.get(clock) ?? latencies?.get(undefined));
        return [pin, design.drives(pin) ? pin : getOrCreate(byLatency, likeness, () => pin)] as const;
      });
      this.leaders.set(clock, new Map(leaders));
    }
  }

  /** The pins at which anything may happen to a signal. */
  get pins(): PinId[] {
    const { clocks, clockPins, pinLatencyNs, caseEdges, ports } = this.constraints;
    return [
      ...[this.clocksAt, this.exceptions.byPin.through, clockPins, pinLatencyNs, caseEdges].flatMap((map) => [
        ...map.keys(),
      ]),
      ...[...ports.keys()].filter((pin) => !this.design.isPort(pin)),
      ...this.innerPoints.delayStarts.keys(),
      ...this.innerPoints.breaks,
      ...clocks.flatMap((clock) => clock.sourcePaths?.through ?? []),
    ];
  }

  leaderOf(clock: Clock, source: PinId): PinId {
    return this.leaders.get(clock)?.get(source) ?? NONE;
  }

  /** The tag of a signal after it has come to `pin` with `edge`. */
  arrive(tag: Tag, pin: PinId, edge: number): Tag | undefined {
    if (tag.waits !== undefined) {
      const isOwn = tag.source === (tag.kind === "data" ? pin : this.leaderOf(tag.clock as Clock, pin));
      return isOwn ? this.start({ ...tag, waits: undefined }, pin, edge) : undefined;
    }
    if (tag.endsAt !== NONE) return undefined;
    // A clock replaces all that comes to its source, but for source paths, which only a primary clock stops.
    const replaces = (clock: Clock): boolean =>
      tag.kind !== "source" || (clock.master === undefined && !tag.generated?.sources.includes(pin));
    if (this.clocksAt.get(pin)?.some(replaces)) return undefined;
    const passed = this.apply(tag, pin, edge);
    if (passed?.kind !== "data" || !this.innerPoints.breaks.has(pin)) return passed;
    return this.design.drives(pin) && !this.innerPoints.ends.has(pin) ? undefined : { ...passed, endsAt: pin };
  }

  /** The tag of a signal that starts at `pin` with `edge`. */
  start(tag: Tag, pin: PinId, edge: number): Tag | undefined {
    const progress = tag.kind === "source" ? tag.progress : this.exceptions.startedAt(tag, pin, edge);
    return this.apply({ ...tag, progress }, pin, edge);
  }

  private apply(tag: Tag, pin: PinId, edge: number): Tag | undefined {
    if ((this.constraints.caseEdges.get(pin) ?? edge) !== edge) return undefined;
    if (tag.kind === "source") {
      const isComplete = tag.isComplete || tag.generated?.sourcePaths?.through.includes(pin) === true;
      return this.stopsClock(tag, pin, edge) ? undefined : { ...tag, isComplete };
    }
    const passed = { ...tag, progress: this.exceptions.passing(tag, pin, edge) };
    if (tag.kind === "data") return passed;
    return this.stopsClock(tag, pin, edge) ? asData(passed) : this.withPinLatency(passed, pin);
  }

  private stopsClock({ clock, clockEdge }: Tag, pin: PinId, edge: number): boolean {
    const sense = senseAt(this.design, pin, clock as Clock);
    return sense === "stop" || sense === ((clockEdge & 1) === edge ? "negative" : "positive");
  }

  /** A latency on a pin makes the clock ideal from there on. */
  private withPinLatency(tag: Tag, pin: PinId): Tag {
    const rules = this.constraints.clockPins.get(pin);
    const turns = rules?.isPropagated === true;
    const lists = [rules?.latencyNs.get(tag.clock as Clock), this.constraints.pinLatencyNs.get(pin)];
    const statedNs = [LATE, EARLY].map((bound) =>
      firstSet(lists.map((list) => list?.[2 * bound + (tag.clockEdge & 1)])),
    );
    return {
      ...tag,
      isPropagated: tag.isPropagated || turns,
      latencyNs: statedNs.map((ns, bound) => firstSet([ns, turns ? undefined : tag.latencyNs[bound]])),
      uncertaintyNs: tag.uncertaintyNs.map((ns, bound) => firstSet([rules?.uncertaintyNs[bound], ns])),
    };
  }
}

function firstSet(values: readonly (number | undefined)[]): number {
  return values.find((value) => value !== undefined && !Number.isNaN(value)) ?? Number.NaN;
}
