/** The waveform of a generated clock, from its master's. */
import type { Clock, SourcePaths } from "../../design/constraints.ts";
import { toNumber } from "../tcl/expr.ts";
import { splitList } from "../tcl/lists.ts";
import { TclError } from "../tcl/parser.ts";
import type { Arguments } from "./arguments.ts";
import type { SdcContext } from "./context.ts";

/** The options of `create_generated_clock` that shape the clock. */
export interface Derivation {
  readonly divisor: number;
  readonly multiplier: number;
  /** As a fraction. */
  readonly duty: number | undefined;
  /** The master's edges, counted from 0: its first rise, its first fall, and so on. The last ends the period. */
  readonly edges: readonly number[] | undefined;
  readonly shiftsNs: readonly number[];
  readonly isInverted: boolean;
  readonly isCombinational: boolean;
}

export function derivationOf(sdc: SdcContext, args: Arguments): Derivation {
  const factor = (option: string): number => {
    const value = toNumber(args.value(option) ?? "1");
    if (value <= 0) throw new TclError(`${option} must be positive.`);
    return value;
  };
  const edges = args.has("-edges") ? splitList(args.required("-edges")).map((text) => toNumber(text) - 1) : undefined;
  const shiftsNs = splitList(args.value("-edge_shift") ?? "").map((time) => sdc.timeNs(time));
  if (!Number.isInteger(factor("-divide_by"))) throw new TclError("A generated clock needs a whole -divide_by.");
  if (
    edges &&
    (edges.length < 3 || edges.length % 2 === 0 || edges.some((edge) => !Number.isInteger(edge) || edge < 0))
  )
    throw new TclError("-edges needs an odd number of whole edges, three or more, counted from 1.");
  if (shiftsNs.length > 0 && shiftsNs.length !== (edges?.length ?? 3))
    throw new TclError("-edge_shift needs a time for each of the -edges.");
  if (edges && (args.has("-divide_by") || args.has("-multiply_by")))
    throw new TclError("-edges cannot go with -divide_by or -multiply_by.");
  return {
    divisor: factor("-divide_by"),
    multiplier: factor("-multiply_by"),
    duty: args.has("-duty_cycle") ? factor("-duty_cycle") / 100 : undefined,
    edges,
    shiftsNs,
    isInverted: args.has("-invert"),
    isCombinational: args.has("-combinational"),
  };
}

type Waveform = Pick<Clock, "periodNs" | "edgeNs" | "master"> & Omit<SourcePaths, "through">;

/** Undefined if its edges would not ascend. */
export function derivedWaveform(derivation: Derivation, master: Clock): Waveform | undefined {
  const { divisor, multiplier, duty, edges, shiftsNs, isInverted, isCombinational } = derivation;
  const count = master.edgeNs.length;
  const timeOf = (edge: number): number => master.edgeNs[edge % count] + master.periodNs * Math.floor(edge / count);
  // As SDC defines it, a power of two divides by counting rises. Any other factor scales the whole waveform.
  const isCounted = divisor > 1 && (divisor & (divisor - 1)) === 0;
  const numbers =
    edges ?? (isCounted ? [0, divisor, 2 * divisor] : Array.from({ length: count + 1 }, (_, edge) => edge));
  const scale = (isCounted ? 1 : divisor) / multiplier;
  const timesNs = numbers.map((edge, index) => timeOf(edge) * scale + (shiftsNs[index] ?? 0));
  const periodNs = timesNs[timesNs.length - 1] - timesNs[0];
  if (duty !== undefined) timesNs[1] = timesNs[0] + periodNs * duty;
  if (master.periodNs > 0 && timesNs.some((timeNs, index) => index > 0 && timeNs <= timesNs[index - 1]))
    return undefined;
  const [start, end] = isInverted ? [1, undefined] : [0, -1];
  return {
    periodNs,
    edgeNs: timesNs.slice(start, end),
    master: { clock: master, edges: numbers.slice(start, end).map((edge) => edge % 2) },
    isCombinational,
    takesAnyEdge: edges === undefined && !isCombinational,
  };
}
