import type { Clock, PathException } from "../../design/constraints.ts";
import { type Bound, EARLY, LATE, NONE, type PinId, RISE } from "../../design/ids.ts";
import type { Check } from "../../design/library/cell.ts";
import type { Engine } from "../search/engine.ts";
import { clocksAt, entriesAt } from "./entries.ts";

export type UntimedReason =
  | "no clock"
  | "no output delay"
  | "no check"
  | "undriven"
  | "no constrained startpoint"
  | "false path"
  | "clock groups"
  | "constant"
  | "disabled";

export interface UntimedEndpoint {
  readonly pin: PinId;
  readonly reason: UntimedReason;
  /** One of the false paths, if they are the reason. */
  readonly exception?: PathException;
}

/** The clock pins of registers, latches and macros that no clock reaches. */
export function unclockedPins(engine: Engine): PinId[] {
  const { design, graph } = engine;
  engine.update(LATE);
  return design.instances().flatMap((instance) => {
    const { arcs, checks, pins } = design.cellOf(instance);
    if (checks.length === 0 && !arcs.some(({ kind }) => kind === "launch")) return [];
    const indices = [
      ...arcs.flatMap(({ kind, from }) => (kind === "launch" ? from : [])),
      ...checks.flatMap(({ clockPin }) => (pins[clockPin].isClock ? clockPin : [])),
    ];
    return [...new Set(indices)]
      .map((index) => design.pinOf(instance, index))
      .filter((pin) => !graph.isOnGlobalClock(pin) && clocksAt(engine, LATE, pin).length === 0);
  });
}

/** The inputs that feed logic, and are neither clocks nor constants, but have no input delay. */
export function undelayedInputs({ design, graph }: Engine): PinId[] {
  const clockSources = new Set(design.constraints.clocks.flatMap(({ sources }) => sources));
  return design.ports
    .filter(({ pin, direction }) => direction !== "output" && !clockSources.has(pin) && !graph.arcs.isBlocked(pin))
    .map(({ pin }) => pin)
    .filter((pin) => design.netOf(pin) !== NONE && design.pinCountOf(design.netOf(pin)) > 1)
    .filter((pin) => !design.constraints.ports.get(pin)?.inputDelays.length);
}

/** The outputs and checked pins that are no endpoints at all, because of a constant or `set_disable_timing`. */
export function disabledEndpoints({ design, graph, endpoints }: Engine): UntimedEndpoint[] {
  const isConstant = (pin: PinId): boolean => pin !== NONE && graph.arcs.valueAt(pin) !== undefined;
  const found = new Map<PinId, UntimedEndpoint>();
  const note = (pin: PinId, clockPin: PinId): void => {
    if (endpoints.has(pin)) return;
    found.set(pin, { pin, reason: isConstant(pin) ? "constant" : isConstant(clockPin) ? "no clock" : "disabled" });
  };
  graph.sync();
  for (const { pin, direction } of design.ports) if (direction !== "input") note(pin, NONE);
  for (const instance of design.instances()) {
    for (const { pin, clockPin } of design.cellOf(instance).checks)
      note(design.pinOf(instance, pin), design.pinOf(instance, clockPin));
  }
  return [...found.values()];
}

/** Why an endpoint has no slack at a bound. */
export function whyUnconstrained(engine: Engine, pin: PinId, bound: Bound): UntimedEndpoint {
  const { design, graph, tags } = engine;
  const { store } = engine.update(bound);
  const captures = design.isPort(pin) ? outputCaptures(engine, pin, bound) : cellCaptures(engine, pin, bound);
  if (typeof captures === "string") return { pin, reason: captures };
  if (graph.vertexOf[pin] === NONE) return { pin, reason: "undriven" };
  let reason: UntimedReason = "no constrained startpoint";
  for (const entry of entriesAt(engine, bound, pin)) {
    const key = tags.at(store.key[entry], pin);
    if (key === NONE || tags.of(key).kind === "source") continue;
    const launch = tags.of(key).clock;
    for (const { clock, clockEdge } of captures) {
      const { exception } = tags.exceptionsAt(key, pin, clock, clockEdge, bound);
      if (exception?.kind === "false") return { pin, reason: "false path", exception };
      if (launch && clock && design.constraints.unrelatedClocks.get(launch)?.has(clock)) reason = "clock groups";
    }
  }
  return { pin, reason };
}

interface CapturingEdge {
  readonly clock: Clock | undefined;
  readonly clockEdge: number;
}

/** The clock edges that capture at an endpoint, or why there are none. */
type Captures = readonly CapturingEdge[] | UntimedReason;

function outputCaptures({ design }: Engine, pin: PinId, bound: Bound): Captures {
  const delays = (design.constraints.ports.get(pin)?.outputDelays ?? []).filter(
    ({ clock, delayNs }) => clock !== undefined && isSetFor(bound, delayNs),
  );
  return delays.length > 0 ? delays : "no output delay";
}

function cellCaptures(engine: Engine, pin: PinId, bound: Bound): Captures {
  const { design, graph, endpoints, tags } = engine;
  const instance = design.instanceOf(pin);
  const boundOf = ({ kind }: Check): Bound => (kind === "setup" || kind === "recovery" ? LATE : EARLY);
  const clockPins = [
    ...endpoints
      .checksOf(instance)
      .filter((check) => check.pin === design.indexOf(pin) && boundOf(check) === bound)
      .map(({ clockPin, clockEdge }) => ({ clockPin: design.pinOf(instance, clockPin), clockEdge })),
    ...(endpoints.gatingChecks.get(pin) ?? []).map(({ clockPin, opening }) => ({
      clockPin,
      clockEdge: opening ^ bound,
    })),
  ];
  const relatedPins = (endpoints.dataChecks.get(pin) ?? [])
    .filter(({ marginNs }) => isSetFor(bound, marginNs))
    .map(({ relatedPin }) => relatedPin);
  if (clockPins.length + relatedPins.length === 0) return "no check";
  const { store } = engine.results[LATE];
  const captures = [
    ...clockPins.flatMap(({ clockPin, clockEdge }): CapturingEdge[] =>
      graph.isOnGlobalClock(clockPin)
        ? [{ clock: design.constraints.globalClock, clockEdge: RISE }]
        : clocksAt(engine, LATE, clockPin).flatMap(({ tag, edge }) => (edge === clockEdge ? tag : [])),
    ),
    ...relatedPins.flatMap((related) => entriesAt(engine, LATE, related)).map((entry) => tags.of(store.key[entry])),
  ].filter(({ clock }) => clock !== undefined);
  return captures.length > 0 ? captures : "no clock";
}

function isSetFor(bound: Bound, byBoundAndEdge: readonly number[]): boolean {
  return !byBoundAndEdge.slice(2 * bound, 2 * bound + 2).every(Number.isNaN);
}
