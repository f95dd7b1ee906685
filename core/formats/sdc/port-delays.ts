/** The commands for input and output delays. */
import type { Clock, PortDelay } from "../../design/constraints.ts";
import { FALL, type PinId, RISE } from "../../design/ids.ts";
import { unsetValues } from "../../design/local-constraints.ts";
import { toNumber } from "../tcl/expr.ts";
import { TclError } from "../tcl/parser.ts";
import type { Arguments } from "./arguments.ts";
import type { SdcContext } from "./context.ts";

const OPTIONS = "-rise -fall -min -max -clock= -clock_fall -reference_pin=";

export function declarePortDelayCommands(sdc: SdcContext): void {
  const { design, constraints } = sdc;
  for (const side of ["input", "output"] as const) {
    const usage = `set_${side}_delay ${OPTIONS} -add_delay -network_latency_included -source_latency_included
      ~-level_sensitive DELAY PORTS`;
    sdc.command(usage, (args) => {
      const [clock] = sdc.clocks(args.value("-clock") ?? "");
      const [referencePin] = sdc.pins(args.value("-reference_pin") ?? "");
      if (args.has("-clock") && clock === undefined)
        return sdc.warn(`set_${side}_delay has no clock, and is left out.`);
      if (args.has("-reference_pin") && referencePin === undefined)
        return sdc.warn(`set_${side}_delay has no reference pin, and is left out.`);
      const delayNs = sdc.timeNs(args.positional[0]);
      for (const pin of sdc.pins(args.positional[1])) {
        const direction = design.isPort(pin) ? design.portOf(pin).direction : side;
        if (direction !== side && direction !== "inout")
          sdc.warn(`"${design.pinName(pin)}" is an ${direction}, so it takes no ${side} delay.`);
        else if (clock?.sources.includes(pin))
          sdc.warn(`"${design.pinName(pin)}" is this clock's source, so it takes no ${side} delay.`);
        else {
          const port = constraints.port(pin);
          port[`${side}Delays`] = withDelay(port[`${side}Delays`], clock, referencePin, args, delayNs);
        }
      }
    });
    sdc.command(`unset_${side}_delay ${OPTIONS} PORTS`, (args) => {
      const clocks: (Clock | undefined)[] = args.has("-clock") ? sdc.clocks(args.required("-clock")) : [undefined];
      for (const pin of sdc.pins(args.positional[0])) {
        const port = constraints.port(pin);
        for (const { clock, clockEdge, delayNs } of port[`${side}Delays`])
          if (clocks.includes(clock) && clockEdge === clockEdgeOf(args)) args.fill(delayNs, Number.NaN);
        port[`${side}Delays`] = port[`${side}Delays`].filter(({ delayNs }) => !delayNs.every(Number.isNaN));
      }
    });
  }
  // Not SDC, but a helper that the constraints of OpenROAD's designs rely on.
  sdc.command("set_all_input_output_delays ?FRACTION", ({ positional: [fraction = "0.2"] }) => {
    const [clock] = constraints.clocks;
    if (clock === undefined) throw new TclError("A clock must be created first.");
    for (const { pin, direction } of design.ports) {
      const delay = (): PortDelay[] => [
        { clock, clockEdge: RISE, delayNs: new Array(4).fill(clock.periodNs * toNumber(fraction)) },
      ];
      if (direction !== "output" && !clock.sources.includes(pin)) constraints.port(pin).inputDelays = delay();
      if (direction !== "input") constraints.port(pin).outputDelays = delay();
    }
  });
}

function clockEdgeOf(args: Arguments): number {
  return args.has("-clock_fall") ? FALL : RISE;
}

/** Without `-add_delay`, a new delay replaces those against other clock edges. With it, the worse of two holds. */
function withDelay(
  delays: readonly PortDelay[],
  clock: Clock | undefined,
  referencePin: PinId | undefined,
  args: Arguments,
  valueNs: number,
): PortDelay[] {
  const clockEdge = clockEdgeOf(args);
  const adds = args.has("-add_delay");
  const same = delays.find((delay) => delay.clock === clock && delay.clockEdge === clockEdge);
  const delayNs = same?.delayNs ?? unsetValues();
  for (const slot of args.slots) {
    const isOldWorse = slot < 2 ? delayNs[slot] > valueNs : delayNs[slot] < valueNs;
    if (!adds || !isOldWorse) delayNs[slot] = valueNs;
  }
  const delay: PortDelay = {
    clock,
    clockEdge,
    delayNs,
    ...(referencePin !== undefined && { referencePin }),
    ...(args.has("-source_latency_included") && { includesSourceLatency: true }),
    ...(args.has("-network_latency_included") && { includesNetworkLatency: true }),
  };
  return [...(adds ? delays.filter((other) => other !== same) : []), delay];
}
