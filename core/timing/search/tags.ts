import { getOrCreate } from "../../base/arrays.ts";
import type { Clock, PathScope } from "../../design/constraints.ts";
import type { Design } from "../../design/design.ts";
import { type Bound, NONE, type PinId } from "../../design/ids.ts";
import type { Arc, Cell } from "../../design/library/cell.ts";
import { isEnableArc } from "../graph/clock-network.ts";
import type { InnerPoints } from "../graph/inner-points.ts";
import { Exceptions, type MatchedExceptions } from "./exceptions.ts";
import { PinRules } from "./pin-rules.ts";
import { asData, BLANK_TAG, type Tag } from "./tag.ts";

/** The traits of a tag. Ordinary data has none. */
export const CLOCK = 1;
export const SOURCE_PATH = 2;
const CONFINED = 4;

const NO_EXCEPTIONS: MatchedExceptions = { exception: undefined, setupCycles: undefined, marginNs: 0 };

/**
 * Numbers tags, and remembers what pins do to them. Arrivals with different tags are kept apart. A key is
 * `2 * tag + edge`, or `NONE` for a signal that goes no further.
 */
export class Tags {
  readonly all: Tag[] = [];
  /** By tag, for the inner loops. */
  readonly traits: number[] = [];
  readonly rules: PinRules;
  readonly exceptions: Exceptions;
  private readonly clocks: readonly Clock[];
  /** 1 at each pin that has rules. */
  private readonly isRuled: Uint8Array;
  private readonly ids = new Map<string, number>();
  private readonly plainIds = new Map<Clock | undefined, number[]>();
  private readonly arrived = new Map<number, number>();
  private readonly started = new Map<string, number>();
  private readonly matchedByCheck = new Map<string, MatchedExceptions>();

  constructor(
    private readonly design: Design,
    innerPoints: InnerPoints,
    query?: PathScope,
  ) {
    this.clocks = design.constraints.clocks;
    this.exceptions = new Exceptions(design.constraints, query);
    this.rules = new PinRules(design, innerPoints, this.exceptions);
    const { pins } = this.rules;
    this.isRuled = new Uint8Array(pins.reduce((top: number, pin) => Math.max(top, pin + 1), 0));
    for (const pin of pins) this.isRuled[pin] = 1;
  }

  of(key: number): Tag {
    return this.all[key >> 1];
  }

  keyOf(tag: Tag | undefined, edge: number): number {
    return tag === undefined ? NONE : 2 * this.intern(tag) + edge;
  }

  /** The key of data that a clock's edge launches, before any pin has had its say. */
  plain(clock: Clock | undefined, clockEdge: number, edge: number): number {
    const ids = getOrCreate(this.plainIds, clock, () => []);
    ids[clockEdge] ??= this.intern({ ...BLANK_TAG, clock, clockEdge });
    return 2 * ids[clockEdge] + edge;
  }

  hasRules(pin: PinId): boolean {
    return pin < this.isRuled.length && this.isRuled[pin] === 1;
  }

  /** `key` once the signal has come to `pin`. */
  arrive(key: number, pin: PinId): number {
    if (this.hasRules(pin)) return this.arriveByRules(key, pin);
    return (this.traits[key >> 1] & CONFINED) === 0 ? key : NONE;
  }

  /** The key at `pin` of one that is stored at its vertex, where the rules of a driver have been applied already. */
  at(stored: number, pin: PinId): number {
    if (!this.hasRules(pin)) return this.arrive(stored, pin);
    const { design } = this;
    // A bidirectional port is also a load of the net's other drivers.
    if (!design.drives(pin) || (design.isPort(pin) && !this.rules.clocksAt.has(pin))) return this.arrive(stored, pin);
    return this.of(stored).waits === undefined ? stored : NONE;
  }

  /** `key` for a signal that starts at `pin`. */
  start(key: number, pin: PinId): number {
    const { from } = this.exceptions.byPin;
    if (!this.hasRules(pin) && (from.size === 0 || !from.has(pin))) return key;
    return getOrCreate(this.started, `${key} ${pin}`, () =>
      this.keyOf(this.rules.start(this.of(key), pin, key & 1), key & 1),
    );
  }

  /** The key with which a signal that is stored at the vertex of `input` sets out along an arc from there. */
  enter(key: number, input: PinId, cell: Cell, arc: Arc): number {
    const arrived = this.at(key, input);
    if (arrived === NONE || (this.traits[arrived >> 1] & (CLOCK | SOURCE_PATH)) === 0) return arrived;
    if (!isEnableArc(cell, arc)) return arrived;
    return this.of(arrived).kind === "clock" ? this.keyOf(asData(this.of(arrived)), key & 1) : NONE;
  }

  /** The exceptions that apply to a path with `key` that ends at `pin`, and is captured by an edge of `clock`. */
  exceptionsAt(key: number, pin: PinId, clock: Clock | undefined, clockEdge: number, bound: Bound): MatchedExceptions {
    const { exceptions } = this;
    if (exceptions.isEmpty) return NO_EXCEPTIONS;
    const check = `${key} ${exceptions.byPin.to.has(pin) ? pin : NONE} ${this.indexOf(clock)} ${clockEdge} ${bound}`;
    return getOrCreate(this.matchedByCheck, check, () =>
      exceptions.matching(this.of(key), { pin, edge: key & 1, clock, clockEdge, bound }),
    );
  }

  private arriveByRules(key: number, pin: PinId): number {
    return getOrCreate(this.arrived, key * this.isRuled.length + pin, () =>
      this.keyOf(this.rules.arrive(this.of(key), pin, key & 1), key & 1),
    );
  }

  private indexOf(clock: Clock | undefined): number {
    return clock === undefined ? NONE : this.clocks.indexOf(clock);
  }

  private intern(tag: Tag): number {
    const { kind, clock, generated, progress, waits, endsAt } = tag;
    const fields = Object.values({
      ...tag,
      clock: this.indexOf(clock),
      generated: this.indexOf(generated),
      progress: [...progress].sort((a, b) => a[0] - b[0]),
    });
    return getOrCreate(this.ids, fields.join(" "), () => {
      const isConfined = waits !== undefined || endsAt !== NONE;
      this.traits.push({ data: 0, clock: CLOCK, source: SOURCE_PATH }[kind] | (isConfined ? CONFINED : 0));
      return this.all.push(tag) - 1;
    });
  }
}
