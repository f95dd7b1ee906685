import { getOrCreate } from "../../base/arrays.ts";
import type { Clock, Constraints, PathException, PathMargin, PathPoints, PathScope } from "../../design/constraints.ts";
import { type Bound, EARLY, LATE, type PinId } from "../../design/ids.ts";

type Rule = PathException | PathMargin;

/** How far a path has matched the exceptions. */
export interface ExceptionState {
  /** The launching clock. Undefined for a signal that none launches. */
  readonly clock: Clock | undefined;
  /** An index into the clock's `edgeNs`. Even ones rise. */
  readonly clockEdge: number;
  /** The exceptions, by index, that the path has begun to match, with how many of their `-through` lists it has passed. */
  readonly progress: ReadonlyMap<number, number>;
}

/** Where a path ends, and what captures it. */
export interface PathEnd {
  readonly pin: PinId;
  readonly edge: number;
  readonly clock: Clock | undefined;
  readonly clockEdge: number;
  readonly bound: Bound;
}

/** The exceptions that govern one check. */
export interface MatchedExceptions {
  /** The one of highest priority. */
  readonly exception: PathException | undefined;
  /** For a hold check, the multicycle path that moves the setup edge, and so the hold edge with it. */
  readonly setupCycles: PathException | undefined;
  readonly marginNs: number;
  /** Whether the path is one that a report has asked for. */
  readonly isQueried?: boolean;
}

const KIND_PRIORITY = { margin: 0, multicycle: 0, delay: 64, false: 128 };
const BOTH_BOUNDS = (1 << LATE) | (1 << EARLY);

/** Matches paths against the timing exceptions and path margins. */
export class Exceptions {
  /** By role, the rules that name each pin. */
  readonly byPin = {
    from: new Map<PinId, number[]>(),
    through: new Map<PinId, number[]>(),
    to: new Map<PinId, number[]>(),
  };
  private readonly rules: readonly Rule[];
  /** The rules that a path can match without passing any pin that they name. */
  private readonly general: number[] = [];
  private readonly latencyFree: number[] = [];
  /** A report's query, as a margin that applies at neither bound. */
  private readonly query: Rule | undefined;

  constructor({ exceptions, pathMargins }: Constraints, query?: PathScope) {
    this.query = query && { ...query, kind: "margin", bounds: 0, value: 0 };
    this.rules = [...exceptions, ...pathMargins, ...(this.query ? [this.query] : [])];
    for (const [index, rule] of this.rules.entries()) {
      const { from, through, to } = rule;
      const note = (role: keyof typeof this.byPin, points: readonly (PathPoints | undefined)[]): void => {
        for (const pin of new Set(points.flatMap((some) => [...(some?.pins ?? [])])))
          getOrCreate(this.byPin[role], pin, () => []).push(index);
      };
      note("from", [from]);
      note("through", through);
      note("to", [to]);
      if (through.length === 0 && [from, to].every((points) => points === undefined || points.clocks.size > 0))
        this.general.push(index);
      if (rule.kind === "delay" && rule.ignoresClockLatency) this.latencyFree.push(index);
    }
  }

  get isEmpty(): boolean {
    return this.rules.length === 0;
  }

  /** The progress of a path that starts at `pin` with `edge`. */
  startedAt({ progress }: ExceptionState, pin: PinId, edge: number): ReadonlyMap<number, number> {
    const started = (this.byPin.from.get(pin) ?? []).filter((index) => hasEdge(this.rules[index].from, edge));
    return new Map([...progress, ...started.map((index) => [index, 0] as const)]);
  }

  /** The progress of a path after it passes `pin` with `edge`. */
  passing(state: ExceptionState, pin: PinId, edge: number): ReadonlyMap<number, number> {
    const progress = new Map(state.progress);
    for (const index of this.byPin.through.get(pin) ?? []) {
      const { through } = this.rules[index];
      for (let passed = this.progressOf(state, index); through[passed]?.pins.has(pin); passed++) {
        if (!hasEdge(through[passed], edge)) break;
        progress.set(index, passed + 1);
        if (!through[passed].isOnWires) break;
      }
    }
    return progress;
  }

  /** Whether the path could come under a delay that ignores clock latency. */
  mayIgnoreLatency(state: ExceptionState): boolean {
    return this.latencyFree.length > 0 && this.latencyFree.some((index) => this.progressOf(state, index) >= 0);
  }

  matching(state: ExceptionState, end: PathEnd): MatchedExceptions {
    const endsHere = ({ to, endEdges }: Rule): boolean =>
      ((endEdges >> end.edge) & 1) === 1 &&
      (to === undefined || (to.pins.has(end.pin) && hasEdge(to, end.edge)) || namesClock(to, end));
    const rules = [...new Set([...this.general, ...(this.byPin.to.get(end.pin) ?? []), ...state.progress.keys()])]
      .filter((index) => this.progressOf(state, index) === this.rules[index].through.length)
      .sort((a, b) => a - b)
      .map((index) => this.rules[index])
      .filter(endsHere);
    const exceptions = rules.filter((rule) => rule.kind !== "margin");
    const multicycles = exceptions.filter(({ kind }) => kind === "multicycle");
    const margins = rules.filter((rule) => rule.kind === "margin");
    return {
      exception: strongest(exceptions, end.bound),
      setupCycles: end.bound === EARLY ? strongest(multicycles, LATE) : undefined,
      marginNs: strongest(margins, end.bound)?.value ?? 0,
      isQueried: rules.some((rule) => rule === this.query),
    };
  }

  /** How many `-through` lists of a rule the path has passed, or −1 if its `-from` rules the path out. */
  private progressOf(state: ExceptionState, index: number): number {
    const { from } = this.rules[index];
    return state.progress.get(index) ?? (from === undefined || namesClock(from, state) ? 0 : -1);
  }
}

/** The cycles by which a multicycle path moves the hold edge back. */
export function holdCyclesOf({ bounds, value }: PathException): number {
  return bounds === BOTH_BOUNDS ? 0 : value;
}

function hasEdge(points: PathPoints | undefined, edge: number): boolean {
  return (((points?.edges ?? 0) >> edge) & 1) === 1;
}

function namesClock(points: PathPoints, { clock, clockEdge }: Pick<PathEnd, "clock" | "clockEdge">): boolean {
  return clock !== undefined && points.clocks.has(clock) && hasEdge(points, clockEdge & 1);
}

/** Of the rules that a path matches, in the order given, the one that holds: by priority, and then the tightest. */
function strongest<Some extends Rule>(rules: readonly Some[], bound: Bound): Some | undefined {
  const applying = rules.filter(({ bounds }) => (bounds >> bound) & 1);
  const top = applying.reduce((most, rule) => Math.max(most, priorityOf(rule)), 0);
  const tied = applying.filter((rule) => priorityOf(rule) === top);
  const standing = tied.filter((rule, index) => !tied.slice(index + 1).some((later) => restates(later, rule)));
  const looseness = ({ kind, value }: Rule): number =>
    kind === "margin" || (kind === "delay" && bound === EARLY) ? -value : value;
  return standing.sort((a, b) => looseness(a) - looseness(b))[0];
}

/** SDC's order: by kind, and then the more specific first. */
function priorityOf({ kind, bounds, from, through, to }: Rule): number {
  const namesBound = kind === "multicycle" && bounds !== BOTH_BOUNDS;
  const traits = [namesBound, to?.clocks.size, from?.clocks.size, through.length, to?.pins.size, from?.pins.size];
  return traits.reduce((priority: number, trait, bit) => priority + (trait ? 1 << bit : 0), KIND_PRIORITY[kind]);
}

/** Whether two rules of one priority, which one path matches, name it by the same points. */
function restates(later: Rule, earlier: Rule): boolean {
  const overlaps = ({ pins, edges }: PathPoints, index: number): boolean =>
    edges === earlier.through[index].edges && [...pins].some((pin) => earlier.through[index].pins.has(pin));
  return (
    later.bounds === earlier.bounds &&
    later.endEdges === earlier.endEdges &&
    later.from?.edges === earlier.from?.edges &&
    later.to?.edges === earlier.to?.edges &&
    later.through.length === earlier.through.length &&
    later.through.every(overlaps)
  );
}
