/** The commands that say how clocks get to their registers: latency, propagation, transition and sense. */
import { getOrCreate } from "../../base/arrays.ts";
import type { Clock } from "../../design/constraints.ts";
import { EARLY, LATE, type PinId } from "../../design/ids.ts";
import { type ClockPinRules, unsetValues } from "../../design/local-constraints.ts";
import { TclError } from "../tcl/parser.ts";
import { type Arguments, maskOf } from "./arguments.ts";
import type { SdcContext } from "./context.ts";

export function declareClockNetworkCommands(sdc: SdcContext): void {
  declarePropagation(sdc);
  declareLatencies(sdc);
  declareSenses(sdc);
  sdc.command("set_clock_transition -rise -fall -min -max TRANSITION CLOCKS", (args) => {
    for (const clock of sdc.clocks(args.positional[1])) args.fill(clock.slewNs, sdc.timeNs(args.positional[0]));
  });
  sdc.command("unset_clock_transition CLOCKS", ({ positional }) => {
    for (const clock of sdc.clocks(positional[0])) clock.slewNs.fill(0);
  });
}

/** The clocks and the pins of a list. */
export function clocksAndPins(sdc: SdcContext, list: string): { clocks: Clock[]; pins: PinId[] } {
  const found = sdc.objects.resolve(list, ["clock", "port", "pin"]);
  return {
    clocks: found.flatMap(({ kind, id }) => (kind === "clock" ? sdc.objects.clocks[id] : [])),
    pins: found.flatMap(({ kind, id }) => (kind === "clock" ? [] : sdc.anchor(id as PinId))),
  };
}

/** The rules of a pin, for filling in. */
export function rulesAt({ constraints }: SdcContext, pin: PinId): ClockPinRules<Clock> {
  return getOrCreate(constraints.clockPins, pin, () => ({
    isPropagated: false,
    latencyNs: new Map(),
    sourceLatencyNs: new Map(),
    uncertaintyNs: unsetValues(2),
    senses: new Map(),
  }));
}

function declarePropagation(sdc: SdcContext): void {
  const { constraints } = sdc;
  for (const isPropagated of [true, false]) {
    sdc.command(`${isPropagated ? "set" : "unset"}_propagated_clock OBJECTS`, ({ positional }) => {
      const { clocks, pins } = clocksAndPins(sdc, positional[0]);
      // To name all of a clock's sources is to name the clock.
      const named = new Set(pins);
      const whole = constraints.clocks.filter(
        ({ sources }) => sources.length > 0 && sources.every((pin) => named.has(pin)),
      );
      const covered = new Set(whole.flatMap(({ sources }) => sources));
      for (const clock of [...clocks, ...whole]) {
        clock.isPropagated = isPropagated && clock.sources.length > 0;
        if (clock.isPropagated) clock.latencyNs.fill(0);
      }
      for (const pin of pins) {
        if (isPropagated) constraints.pinLatencyNs.delete(pin);
        if (!covered.has(pin)) rulesAt(sdc, pin).isPropagated = isPropagated;
      }
    });
  }
}

function declareLatencies(sdc: SdcContext): void {
  const { design, constraints } = sdc;
  const namedBefore = new Set<PinId>();
  /** Undefined stands for every clock. */
  const clocksMeant = (args: Arguments): (Clock | undefined)[] =>
    args.has("-clock") ? sdc.clocks(args.required("-clock")) : [undefined];
  sdc.command(
    "set_clock_latency -source -rise -fall -min -max -early -late -clock= ~-dynamic= DELAY OBJECTS",
    (args) => {
      const latencyNs = sdc.timeNs(args.positional[0]);
      const { clocks, pins } = clocksAndPins(sdc, args.positional[1]);
      const slots = latencySlots(args);
      const leaves = sdc.objects.find(args.positional[1], ["clock", "port", "pin"], { isQuiet: true });
      const named = new Set(leaves.flatMap(({ kind, id }) => (kind === "pin" || kind === "port" ? id : [])));
      const fill = (values: number[], keepsOld = false): void => {
        for (const slot of slots) if (!keepsOld || Number.isNaN(values[slot])) values[slot] = latencyNs;
      };
      for (const clock of clocks) {
        fill(args.has("-source") ? clock.sourceLatencyNs : clock.latencyNs);
        if (args.has("-source")) clock.statedSourceLatencies = (clock.statedSourceLatencies ?? 0) | maskOf(slots);
        else clock.isPropagated = false;
      }
      const sources = new Set(constraints.clocks.flatMap((clock) => clock.sources));
      for (const clock of pins.length > 0 ? clocksMeant(args) : []) {
        for (const pin of pins) {
          const rules = rulesAt(sdc, pin);
          if (args.has("-source")) {
            if (sources.has(pin)) fill(getOrCreate(rules.sourceLatencyNs, clock, unsetValues));
            else sdc.warn(`"${design.pinName(pin)}" is no clock's source, so its source latency is not honoured.`);
            continue;
          }
          rules.isPropagated = false;
          if (named.has(pin)) namedBefore.add(pin);
          const values = clock
            ? getOrCreate(rules.latencyNs, clock, unsetValues)
            : getOrCreate(constraints.pinLatencyNs, pin, unsetValues);
          // A module's pin lies before its loads, so a latency on a load itself stands.
          fill(values, !named.has(pin) && namedBefore.has(pin));
        }
      }
    },
  );
  sdc.command("unset_clock_latency -source -clock= OBJECTS", (args) => {
    const { clocks, pins } = clocksAndPins(sdc, args.positional[0]);
    for (const clock of clocks) {
      (args.has("-source") ? clock.sourceLatencyNs : clock.latencyNs).fill(0);
      if (args.has("-source")) clock.statedSourceLatencies = 0;
    }
    for (const clock of pins.length > 0 ? clocksMeant(args) : []) {
      for (const pin of pins) {
        if (args.has("-source")) rulesAt(sdc, pin).sourceLatencyNs.delete(clock);
        else if (clock !== undefined) rulesAt(sdc, pin).latencyNs.delete(clock);
        else constraints.pinLatencyNs.delete(pin);
      }
    }
  });
}

/** With on-chip variation, a late clock has the latency of `-max -late` and an early one that of `-min -early`. */
function latencySlots(args: Arguments): number[] {
  const corners = args.either(["-max"], LATE, ["-min"], EARLY);
  const bounds = args.either(["-late"], LATE, ["-early"], EARLY).filter((bound) => corners.includes(bound));
  return bounds.flatMap((bound) => args.edges.map((edge) => 2 * bound + edge));
}

function declareSenses(sdc: SdcContext): void {
  const options = "-positive -negative -stop_propagation -clocks= -clock= !-pulse= !-non_unate PINS";
  for (const usage of [`set_sense -type= ${options}`, `set_clock_sense ${options}`]) {
    sdc.command(usage, (args) => {
      if ((args.value("-type") ?? "clock") !== "clock") return sdc.warn("Only a sense of -type clock is honoured.");
      const senses = (["positive", "negative", "stop"] as const).filter((sense) =>
        args.has(sense === "stop" ? "-stop_propagation" : `-${sense}`),
      );
      if (senses.length !== 1) throw new TclError("A sense is one of -positive, -negative and -stop_propagation.");
      const named = args.value("-clocks") ?? args.value("-clock");
      const clocks = named === undefined ? [undefined] : sdc.clocks(named);
      for (const pin of sdc.pins(args.positional[0]))
        for (const clock of clocks) rulesAt(sdc, pin).senses.set(clock, senses[0]);
    });
  }
}
