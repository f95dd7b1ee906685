import { getOrCreate } from "../base/arrays.ts";
import { type Bound, EARLY, LATE, type PinId } from "../design/ids.ts";
import { engineOf } from "../timing/incremental-timer.ts";
import {
  disabledEndpoints,
  type UntimedEndpoint,
  unclockedPins,
  undelayedInputs,
  whyUnconstrained,
} from "../timing/inspect/untimed.ts";
import type { Timer } from "../timing/timer.ts";
import { columns } from "./format.ts";
import { type ExceptionRecord, exceptionRecord, formatException } from "./path-record.ts";

/** Text names this many of each kind. JSON has them all. */
const LISTED = 10;

export interface EndpointRecord {
  readonly pin: string;
  readonly reason: UntimedEndpoint["reason"];
  readonly exception?: ExceptionRecord;
}

/** What was not timed, by name. */
export function summarizeUntimed(timer: Timer) {
  const { design } = timer;
  const engine = engineOf(timer);
  const name = (pin: PinId): string => design.pinName(pin);
  const recordOf = ({ pin, reason, exception }: UntimedEndpoint): EndpointRecord => ({
    pin: name(pin),
    reason,
    ...(exception && { exception: exceptionRecord(exception) }),
  });
  const unconstrained = (bound: Bound): EndpointRecord[] =>
    timer.endpoints
      .filter((pin) => timer.endpointSlackNs(pin, bound) === Infinity)
      .map((pin) => recordOf(whyUnconstrained(engine, pin, bound)));
  return {
    unclockedRegisters: unclockedPins(engine).map(name),
    inputsWithoutDelay: undelayedInputs(engine).map(name),
    endpoints: unconstrained(LATE),
    holdEndpoints: unconstrained(EARLY),
    disabledEndpoints: disabledEndpoints(engine).map(recordOf),
    loops: timer.loopCuts.map(({ from, to }) => ({ from: name(from), to: name(to) })),
    netsWithoutSpef: (design.extractedWires?.missingNets() ?? []).map((net) => design.netName(net)),
  };
}

export type UntimedSummary = ReturnType<typeof summarizeUntimed>;

/** For each kind that has any: how many, what they are, and the first names. */
export function untimedRows(untimed: UntimedSummary): string[][] {
  const byReason = (kind: string, endpoints: readonly EndpointRecord[]): Map<string, string[]> => {
    const groups = new Map<string, string[]>();
    for (const { pin, reason, exception } of endpoints)
      getOrCreate(groups, `${kind}: ${exception ? formatException(exception) : reason}`, () => []).push(pin);
    return groups;
  };
  const inSetup = new Set(untimed.endpoints.map(({ pin }) => pin));
  const inHold = new Set(untimed.holdEndpoints.map(({ pin }) => pin));
  const kinds: [string, readonly string[]][] = [
    ["registers with no clock", untimed.unclockedRegisters],
    ["inputs with no input delay", untimed.inputsWithoutDelay],
    ...byReason(
      "unconstrained endpoints",
      untimed.endpoints.filter(({ pin }) => inHold.has(pin)),
    ),
    ...byReason(
      "endpoints unconstrained for setup",
      untimed.endpoints.filter(({ pin }) => !inHold.has(pin)),
    ),
    ...byReason(
      "endpoints unconstrained for hold",
      untimed.holdEndpoints.filter(({ pin }) => !inSetup.has(pin)),
    ),
    ...byReason("checks that are off", untimed.disabledEndpoints),
    ["arcs cut to break loops", untimed.loops.map(({ from, to }) => `${from} → ${to}`)],
    ["nets that the SPEF lacks, which get estimates", untimed.netsWithoutSpef],
  ];
  return kinds
    .filter(([, names]) => names.length > 0)
    .map(([kind, names]) => [
      String(names.length),
      kind,
      `${names.slice(0, LISTED).join(", ")}${names.length > LISTED ? `, and ${names.length - LISTED} more` : ""}`,
    ]);
}

export function formatUntimed(untimed: UntimedSummary): string | undefined {
  const lines = untimedRows(untimed).flatMap(([count, kind, names]) => [
    [count, kind],
    ["", `  ${names}`],
  ]);
  return lines.length === 0 ? undefined : `Not timed\n${columns(lines, "rl")}`;
}
