/** The commands that add checks or change them: clock gating, data to data, and the time that latches may borrow. */
import { getOrCreate } from "../../base/arrays.ts";
import type { Clock } from "../../design/constraints.ts";
import { NO_REMOVE } from "../../design/design.ts";
import type { InstanceId, PinId } from "../../design/ids.ts";
import { type ByObject, type DataCheck, type GatingRule, unsetValues } from "../../design/local-constraints.ts";
import { TclError } from "../tcl/parser.ts";
import type { Arguments } from "./arguments.ts";
import type { SdcContext } from "./context.ts";
import type { Kind } from "./objects.ts";
import { edgesOfOption } from "./uncertainties.ts";

const KINDS_OF_GATES = ["cell", "pin"] as const;
const DATA_CHECK_OPTIONS = "-setup -hold -from= -rise_from= -fall_from= -to= -rise_to= -fall_to= ~-clock=";

export function declareCheckCommands(sdc: SdcContext): void {
  declareGatingChecks(sdc);
  sdc.command(`set_data_check ${DATA_CHECK_OPTIONS} MARGIN`, (args) =>
    assignDataChecks(sdc, args, sdc.timeNs(args.positional[0])),
  );
  sdc.command(`unset_data_check ${DATA_CHECK_OPTIONS}`, (args) => assignDataChecks(sdc, args, Number.NaN));
  sdc.command("set_max_time_borrow LIMIT OBJECTS", ({ positional: [text, list] }) => {
    const limitNs = sdc.timeNs(text);
    if (limitNs < 0) throw new TclError("A limit on borrowing cannot be negative.");
    update(sdc, sdc.constraints.maxBorrowNs, list, ["clock", "cell", "pin"], () => limitNs);
  });
}

function declareGatingChecks(sdc: SdcContext): void {
  const { gatingRules, clockGatingMarginNs } = sdc.constraints;
  const blank = (): GatingRule => ({ marginNs: unsetValues(), activeLevel: undefined, isDisabled: false });
  sdc.command("set_clock_gating_check -setup= -hold= -rise -fall -high -low ?OBJECTS", (args) => {
    const [list] = args.positional;
    const activeLevel = args.has("-high") ? true : args.has("-low") ? false : undefined;
    if (activeLevel !== undefined && (list === undefined || (args.has("-high") && args.has("-low"))))
      throw new TclError("One of -high and -low can be given, and only for cells and pins.");
    const fill = (marginNs: number[]): void => {
      for (const [bound, option] of ["-setup", "-hold"].entries()) {
        if (args.has(option))
          for (const edge of args.edges) marginNs[2 * bound + edge] = sdc.timeNs(args.required(option));
      }
    };
    if (
      list === undefined ||
      sdc.objects.find(list, [...KINDS_OF_GATES, "clock", "design"], { isQuiet: true })[0]?.kind === "design"
    )
      return fill(clockGatingMarginNs);
    const kinds = activeLevel === undefined ? (["clock", ...KINDS_OF_GATES] as const) : KINDS_OF_GATES;
    update(sdc, gatingRules, list, kinds, (rule = blank()) => {
      fill(rule.marginNs);
      return { ...rule, activeLevel: activeLevel ?? rule.activeLevel };
    });
  });
  // The first name is SDC's, and the second OpenSTA's.
  for (const name of ["disable_clock_gating_check", "disable_inferred_clock_gating"]) {
    for (const isDisabled of [true, false]) {
      sdc.command(`${isDisabled ? "set" : "unset"}_${name} OBJECTS`, ({ positional: [list] }) =>
        update(sdc, gatingRules, list, KINDS_OF_GATES, (rule = blank()) => ({ ...rule, isDisabled })),
      );
    }
  }
}

function update<Value>(
  sdc: SdcContext,
  values: ByObject<Clock, Value>,
  list: string,
  kinds: readonly Kind[],
  change: (old: Value | undefined) => Value,
): void {
  const put = <Key>(map: Map<Key, Value>, key: Key): unknown => map.set(key, change(map.get(key)));
  for (const { kind, id } of sdc.objects.resolve(list, kinds)) {
    if (kind === "clock") put(values.clocks, sdc.objects.clocks[id]);
    else if (kind !== "cell") put(values.pins, sdc.anchor(id as PinId));
    else {
      put(values.instances, id as InstanceId);
      sdc.design.lockInstance(id as InstanceId, NO_REMOVE);
    }
  }
}

/** NaN takes a check back. */
function assignDataChecks(sdc: SdcContext, args: Arguments, marginNs: number): void {
  const { dataChecks } = sdc.constraints;
  const [from, to] = ["from", "to"].map((end) => args.options.find(({ name }) => name.endsWith(end)));
  if (from === undefined || to === undefined) throw new TclError("A data check needs a -from and a -to.");
  const keyOf = (check: Omit<DataCheck, "marginNs">): string => `${check.pin} ${check.relatedPin} ${check.relatedEdge}`;
  const checks = new Map(dataChecks.map((check) => [keyOf(check), check]));
  const pins = sdc.pins(to.value);
  for (const relatedPin of sdc.pins(from.value)) {
    for (const pair of pins.flatMap((pin) =>
      edgesOfOption(from.name).map((relatedEdge) => ({ pin, relatedPin, relatedEdge })),
    )) {
      const check = getOrCreate(checks, keyOf(pair), () => ({ ...pair, marginNs: unsetValues() }));
      for (const bound of args.bounds)
        for (const edge of edgesOfOption(to.name)) check.marginNs[2 * bound + edge] = marginNs;
    }
  }
  dataChecks.length = 0;
  for (const check of checks.values()) if (!check.marginNs.every(Number.isNaN)) dataChecks.push(check);
}
