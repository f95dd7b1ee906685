import type { Clock, PathException } from "../design/constraints.ts";
import type { Design } from "../design/design.ts";
import { type Bound, EARLY, LATE, NONE, type PinId, RISE } from "../design/ids.ts";
import { type ClockPath, capturePathOf, launchPathOf, startsAtOpenLatch } from "../timing/inspect/clock-path.ts";
import { loadAtFf } from "../timing/inspect/entries.ts";
import type { Engine } from "../timing/search/engine.ts";
import type { PathPoint, TimingPath } from "../timing/search/paths.ts";

const CHECK_NAMES = { gating: "clock gating", data: "data check" };

const edgeName = (edge: number) => (edge === RISE ? "rise" : "fall");

/** A path by names, with all that reports show of it. It is an item of `paths` in `sta --json`. */
export function pathRecord(engine: Engine, path: TimingPath) {
  const { design } = engine;
  const { bound, slackNs, clock, clockEdge, points, capture } = path;
  const [first, last] = [points[0], points[points.length - 1]];
  const launch = clockRecord(engine, clock, clockEdge, launchPathOf(engine, path));
  const captureClock = clockRecord(engine, capture.clock, capture.clockEdge, capturePathOf(engine, path));
  const launchPins = new Set(launch.points.map(({ pin }) => pin));
  const lastShared = captureClock.points.findLast(({ pin }) => launchPins.has(pin));
  // One multicycle path can set both the setup edge and the hold edge.
  const exceptions = new Set([capture.isPathDelay ? undefined : capture.setupCycles, capture.exception]);
  return {
    check: bound === LATE ? "setup" : "hold",
    slackNs,
    startpoint: endRecord(design, first.pin),
    endpoint: endRecord(design, last.pin),
    launchClock: clock?.name ?? null,
    captureClock: capture.clock?.name ?? null,
    arrivalNs: last.timeNs,
    requiredNs: capture.requiredNs,
    crprNs: capture.creditNs,
    crprPin: capture.creditNs === 0 ? null : (lastShared?.pin ?? null),
    exceptions: [...exceptions].flatMap((exception) => (exception ? exceptionRecord(exception) : [])),
    launch: { ...launch, isBorrowed: startsAtOpenLatch(engine, path) },
    capture: {
      ...captureClock,
      kind: capture.rule === "register" ? capture.kind : `${CHECK_NAMES[capture.rule]} ${capture.kind}`,
      isPathDelay: capture.isPathDelay,
      uncertaintyNs: capture.uncertaintyNs,
      marginNs: capture.marginNs,
      pathMarginNs: capture.pathMarginNs,
      borrowedNs: Number.isNaN(capture.borrowedNs) ? null : capture.borrowedNs,
    },
    points: points.map((point) => pointRecord(engine, bound, point)),
  };
}

export type PathRecord = ReturnType<typeof pathRecord>;
export type PointRecord = ReturnType<typeof pointRecord>;

function clockRecord(engine: Engine, clock: Clock | undefined, edge: number, path: ClockPath) {
  const { bound, edgeNs, latencyNs, isPropagated, points } = path;
  return {
    edge: clock === undefined ? null : edgeName(edge),
    edgeNs,
    latencyNs,
    isPropagated,
    points: points.map((point) => pointRecord(engine, bound, point)),
  };
}

/** The fanout and the load are those of the pin's net. */
function pointRecord(engine: Engine, bound: Bound, { pin, edge, timeNs, slewNs }: PathPoint) {
  const { design } = engine;
  const net = design.netOf(pin);
  return {
    pin: design.pinName(pin),
    edge: edgeName(edge),
    timeNs,
    slewNs,
    cell: design.isPort(pin) ? null : design.cellOf(design.instanceOf(pin)).name,
    isDriver: design.drives(pin),
    net: net === NONE ? null : design.netName(net),
    fanout: net === NONE ? 0 : design.pinCountOf(net) - design.driverCountOf(net),
    loadFf: loadAtFf(engine, bound, pin, edge) ?? null,
  };
}

function endRecord(design: Design, pin: PinId): { name: string; kind: string } {
  if (design.isPort(pin)) return { name: design.pinName(pin), kind: `${design.portOf(pin).direction} port` };
  const instance = design.instanceOf(pin);
  const { storage, isCombinational } = design.cellOf(instance);
  const kind = isCombinational ? "gate" : storage === undefined || storage.kind === "other" ? "register" : storage.kind;
  return { name: design.instanceName(instance), kind };
}

export interface ExceptionRecord {
  readonly command: string;
  /** Cycles, or nanoseconds. Null for a false path. */
  readonly value: number | null;
  readonly file: string | null;
  readonly line: number | null;
}

export function exceptionRecord({ kind, bounds, value, place }: PathException): ExceptionRecord {
  const [isLate, isEarly] = [LATE, EARLY].map((bound) => ((bounds >> bound) & 1) === 1);
  const commands = {
    false: "set_false_path",
    delay: isLate ? "set_max_delay" : "set_min_delay",
    multicycle: `set_multicycle_path${isLate && isEarly ? "" : isLate ? " -setup" : " -hold"}`,
  };
  return {
    command: commands[kind],
    value: kind === "false" ? null : value,
    file: place?.file ?? null,
    line: place?.line ?? null,
  };
}

export function formatException({ command, value, file, line }: ExceptionRecord): string {
  const place = file === null ? "" : ` (${file}${line === null ? "" : `:${line}`})`;
  return `${command}${value === null ? "" : ` ${Number(value.toPrecision(9))}`}${place}`;
}
