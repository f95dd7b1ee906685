import { getOrCreate } from "../../base/arrays.ts";
import type { Clock, Constraints, PathException, PathPoints } from "../../design/constraints.ts";
import { type Bound, EARLY, LATE, type PinId } from "../../design/ids.ts";

/** A path's launching clock and exception state. Arrivals with different tags are kept apart. */
export interface Tag {
  /** Undefined for an input that no clock launches. */
  readonly clock: Clock | undefined;
  readonly clockEdge: number;
  /** Whether the signal is the clock itself, rather than data that it launched. */
  readonly isClock: boolean;
  /** The exceptions, by index, that the path has begun to match, with how many of their `-through` lists it has passed. */
  readonly progress: ReadonlyMap<number, number>;
}

/** The exceptions that govern one check. */
export interface MatchedExceptions {
  /** The one of highest priority. */
  readonly exception: PathException | undefined;
  /** For a hold check, the multicycle path that moves the setup edge, and so the hold edge with it. */
  readonly setupCycles: PathException | undefined;
}

const NO_EXCEPTIONS: MatchedExceptions = { exception: undefined, setupCycles: undefined };
const NO_PROGRESS: ReadonlyMap<number, number> = new Map();
const KIND_PRIORITY = { multicycle: 0, delay: 32, false: 64 };

/** Interns tags, and moves them through the timing exceptions. A key is `2 * tag + edge`. */
export class Tags {
  readonly all: Tag[] = [];
  /** By tag, for the inner loops: 0 for data, or one of these. */
  readonly kinds: number[] = [];
  static readonly IDEAL_CLOCK = 1;
  static readonly PROPAGATED_CLOCK = 2;
  /** 1 at each pin that a `-through` names. */
  readonly isThrough: Uint8Array;
  private readonly exceptions: readonly PathException[];
  private readonly ids = new Map<string, number>();
  private readonly plainIds = new Map<Clock | undefined, number[]>();
  private readonly byPin = {
    from: new Map<PinId, number[]>(),
    through: new Map<PinId, number[]>(),
    to: new Map<PinId, number[]>(),
  };
  /** The exceptions that need no tag, as neither `-from` pins nor `-through` lists narrow them, and that name no `-to` pin. */
  private readonly general: number[] = [];
  private readonly advanced = new Map<number, number>();
  private readonly matchedByCheck = new Map<string, MatchedExceptions>();

  constructor(private readonly constraints: Constraints) {
    this.exceptions = constraints.exceptions;
    for (const [index, { from, through, to }] of this.exceptions.entries()) {
      const note = (role: keyof typeof this.byPin, points: readonly (PathPoints | undefined)[]): void => {
        for (const pin of new Set(points.flatMap((some) => [...(some?.pins ?? [])])))
          getOrCreate(this.byPin[role], pin, () => []).push(index);
      };
      note("from", [from]);
      note("through", through);
      note("to", [to]);
      if (
        through.length === 0 &&
        (to === undefined || to.clocks.size > 0) &&
        (from === undefined || from.clocks.size > 0)
      )
        this.general.push(index);
    }
    this.isThrough = new Uint8Array([...this.byPin.through.keys()].reduce((top, pin) => Math.max(top, pin + 1), 0));
    for (const pin of this.byPin.through.keys()) this.isThrough[pin] = 1;
  }

  /** The tag of a clock's edge, or of data that it launches where no exception starts. */
  plain(clock: Clock | undefined, clockEdge: number, isClock: boolean): number {
    const ids = getOrCreate(this.plainIds, clock, () => []);
    ids[2 * clockEdge + Number(isClock)] ??= this.intern({ clock, clockEdge, isClock, progress: NO_PROGRESS });
    return ids[2 * clockEdge + Number(isClock)];
  }

  /** `key`, having also started the exceptions whose `-from` names `pin`, at which the signal has `edge`. */
  start(key: number, pin: PinId, edge: number): number {
    const starting = this.byPin.from.size === 0 ? undefined : this.byPin.from.get(pin);
    if (starting === undefined) return key;
    const tag = this.all[key >> 1];
    const progress = new Map(tag.progress);
    for (const index of starting) if (((this.exceptions[index].from?.edges ?? 0) >> edge) & 1) progress.set(index, 0);
    return 2 * this.intern({ ...tag, progress }) + (key & 1);
  }

  /** `key` after passing `pin`. */
  advance(key: number, pin: PinId): number {
    if (pin >= this.isThrough.length || this.isThrough[pin] === 0 || this.kinds[key >> 1] !== 0) return key;
    return this.advanceThrough(key, pin);
  }

  /** The exceptions that apply to a path with `key` that ends at `pin`, and is captured by an edge of `clock`. */
  exceptionsAt(key: number, pin: PinId, clock: Clock | undefined, clockEdge: number, bound: Bound): MatchedExceptions {
    return this.exceptions.length === 0 ? NO_EXCEPTIONS : this.matchExceptions(key, pin, clock, clockEdge, bound);
  }

  private advanceThrough(key: number, pin: PinId): number {
    return getOrCreate(this.advanced, key * this.isThrough.length + pin, () => {
      const tag = this.all[key >> 1];
      const progress = new Map(tag.progress);
      for (const index of this.byPin.through.get(pin) ?? []) {
        const passed = this.progressOf(tag, index);
        const next = this.exceptions[index].through[passed];
        if (next?.pins.has(pin) && (next.edges >> (key & 1)) & 1) progress.set(index, passed + 1);
      }
      return 2 * this.intern({ ...tag, progress }) + (key & 1);
    });
  }

  private matchExceptions(
    key: number,
    pin: PinId,
    clock: Clock | undefined,
    clockEdge: number,
    bound: Bound,
  ): MatchedExceptions {
    const named = this.byPin.to.get(pin);
    const clockIndex = clock === undefined ? -1 : this.constraints.clocks.indexOf(clock);
    return getOrCreate(this.matchedByCheck, `${key} ${named ? pin : -1} ${clockIndex} ${clockEdge} ${bound}`, () => {
      const tag = this.all[key >> 1];
      const matches = (index: number): boolean => {
        const { through, to, endEdges } = this.exceptions[index];
        const endsHere =
          to === undefined ||
          (to.pins.has(pin) && ((to.edges >> (key & 1)) & 1) === 1) ||
          namesClock(to, clock, clockEdge);
        return endsHere && ((endEdges >> (key & 1)) & 1) === 1 && this.progressOf(tag, index) === through.length;
      };
      const matching = [...new Set([...this.general, ...(named ?? []), ...tag.progress.keys()])]
        .filter(matches)
        .sort((a, b) => priorityOf(this.exceptions[b]) - priorityOf(this.exceptions[a]) || b - a)
        .map((index) => this.exceptions[index]);
      const applies = (exception: PathException, to: Bound): boolean => ((exception.bounds >> to) & 1) === 1;
      return {
        exception: matching.find((exception) => applies(exception, bound)),
        setupCycles:
          bound === EARLY
            ? matching.find((exception) => exception.kind === "multicycle" && applies(exception, LATE))
            : undefined,
      };
    });
  }

  /** How many `-through` lists of an exception the tag has passed, or −1 if its `-from` rules the tag out. */
  private progressOf(tag: Tag, index: number): number {
    const { from } = this.exceptions[index];
    return tag.progress.get(index) ?? (from === undefined || namesClock(from, tag.clock, tag.clockEdge) ? 0 : -1);
  }

  private intern(tag: Tag): number {
    const { clock, clockEdge, isClock, progress } = tag;
    const clockIndex = clock === undefined ? -1 : this.constraints.clocks.indexOf(clock);
    return getOrCreate(
      this.ids,
      `${clockIndex} ${clockEdge} ${isClock} ${[...progress].sort((a, b) => a[0] - b[0])}`,
      () => {
        this.kinds.push(!isClock ? 0 : clock?.isPropagated ? Tags.PROPAGATED_CLOCK : Tags.IDEAL_CLOCK);
        return this.all.push(tag) - 1;
      },
    );
  }
}

function namesClock(points: PathPoints, clock: Clock | undefined, clockEdge: number): boolean {
  return clock !== undefined && points.clocks.has(clock) && ((points.edges >> clockEdge) & 1) === 1;
}

/** SDC's order: by kind, and then the more specific first. */
function priorityOf({ kind, from, through, to }: PathException): number {
  const traits = [to?.clocks.size, from?.clocks.size, through.length, to?.pins.size, from?.pins.size];
  return traits.reduce((priority: number, count, bit) => priority + (count ? 1 << bit : 0), KIND_PRIORITY[kind]);
}
