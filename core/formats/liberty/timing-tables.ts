/** The numbers in a `timing` group: NLDM tables, or the attributes of the linear (`generic_cmos`) model. */
import { FALL, LATE, RISE } from "../../design/ids.ts";
import { FROM_FALL, FROM_RISE } from "../../design/library/arcs.ts";
import type { ArcVariant, Check, LoadedMargins } from "../../design/library/cell.ts";
import { Table } from "../../design/library/table.ts";
import type { CellSource } from "./cell-source.ts";
import { EDGES, type TableUnits } from "./header.ts";
import type { PinGroups } from "./pins.ts";
import type { ClockLimits } from "./small-print.ts";
import type { Statement } from "./syntax.ts";

const ZERO = Table.of([], [], () => 0);
const NS_PER_OHM_FF = 1e-6;

/** The names of a group's members, by the output's edge. */
const NAMES = EDGES.map((edge) => ({
  delay: `cell_${edge}`,
  slew: `${edge}_transition`,
  earlyDelay: `retaining_${edge}`,
  earlySlew: `retain_${edge}_slew`,
  propagation: `${edge}_propagation`,
  constraint: `${edge}_constraint`,
  intrinsic: `intrinsic_${edge}`,
}));

type Delays = Pick<ArcVariant, "transitions" | "delayNs" | "slewNs">;

/** The group's tables. They are split by the input's edge where its two slews are converted differently. */
export function readDelays(cell: CellSource, group: Statement, transitions: number, output: PinGroups): Delays[] {
  const { slewNs } = cell.header;
  const masks = slewNs[RISE] === slewNs[FALL] ? [transitions] : [transitions & FROM_RISE, transitions & FROM_FALL];
  const parts = masks.map((mask, inputEdge) => {
    const [rise, fall] = [RISE, FALL].map(
      (edge) => readTables(cell, group, inputEdge, edge) ?? readLinear(cell, group, edge, output),
    );
    return { transitions: mask, delayNs: [rise?.delayNs, fall?.delayNs], slewNs: [rise?.slewNs, fall?.slewNs] };
  });
  if (parts[0].delayNs.every((table) => table === undefined)) {
    const what = `has an arc to ${output.name} with no cell_rise or cell_fall table, so paths through it are not timed.`;
    cell.caveat("no delay", group, "freeze", what);
  }
  return parts.filter((part) => part.transitions !== 0);
}

type EdgeTables = { readonly delayNs: Table; readonly slewNs: Table };

function readTables(cell: CellSource, group: Statement, inputEdge: number, edge: number): EdgeTables | undefined {
  const { header, scaling } = cell;
  const names = NAMES[edge];
  const edges = [inputEdge, edge];
  const delay = (name: string): Table | undefined =>
    cell.timingTable(group.find(name), header.timeNs * scaling.factor(names.delay), edges);
  const slew = (name: string): Table | undefined =>
    cell.timingTable(group.find(name), header.slewNs[edge] * scaling.factor(names.slew), edges);
  const [delayNs, slewNs] = [delay(names.delay), slew(names.slew)];
  if (delayNs === undefined && group.find(names.propagation) !== undefined)
    cell.caveat("propagation", group, "refuse", "has propagation tables. Use a library with cell_rise and cell_fall.");
  if (delayNs === undefined && slewNs === undefined) return undefined;
  if (delayNs === undefined)
    cell.caveat(
      names.delay,
      group,
      "freeze",
      `has a ${names.slew} table without ${names.delay}. That delay is taken as 0.`,
    );
  // An output keeps its old value for the retaining time, which is thus its early delay.
  const earlyNs = delay(names.earlyDelay);
  return {
    delayNs: (delayNs ?? ZERO).withEarly(earlyNs),
    slewNs: (slewNs ?? ZERO).withEarly(earlyNs && slew(names.earlySlew)),
  };
}

function intrinsicNs({ header }: CellSource, group: Statement, edge: number): number | undefined {
  const { intrinsic } = NAMES[edge];
  const isLinear = header.textOf("delay_model") !== "table_lookup";
  const stated = group.numberOf(intrinsic) ?? (isLinear ? header.setting(`default_${intrinsic}`) : undefined);
  return stated === undefined ? undefined : stated * header.timeNs;
}

/** An intrinsic delay, and a resistance that drives the load. The model has no slews. */
function readLinear(cell: CellSource, group: Statement, edge: number, output: PinGroups): EdgeTables | undefined {
  const { header, scaling } = cell;
  const unloadedNs = intrinsicNs(cell, group, edge);
  if (unloadedNs === undefined) return undefined;
  const name = EDGES[edge];
  const resistance =
    group.numberOf(`${name}_resistance`) ?? header.setting(`default_${output.direction}_pin_${name}_res`) ?? 0;
  const nsPerFf = resistance * header.resistanceOhm * NS_PER_OHM_FF * scaling.factor(`drive_${name}`);
  if ((group.numberOf(`slope_${name}`) ?? header.setting(`default_slope_${name}`) ?? 0) !== 0)
    cell.caveat(
      "slope",
      group,
      "note",
      `has a slope_${name}, which is not honoured: its delay ignores its input's slew.`,
    );
  const baseNs = unloadedNs * scaling.factor(NAMES[edge].intrinsic);
  return { delayNs: Table.of([], [0, 1], (_, loadFf) => baseNs + nsPerFf * loadFf), slewNs: ZERO };
}

/** A check's tables, by the edge at the constrained pin. `kind` is as in the names of its k-factors. */
export function readMargins(
  cell: CellSource,
  group: Statement,
  kind: string,
  clockEdge: number,
): Pick<Check, "marginNs" | "byLoad"> {
  const related = group.find("related_output_pin");
  const [output] =
    related === undefined ? [] : cell.pins.indicesOf(related).filter((pin) => pin >= cell.pins.inputCount);
  const byLoad: (LoadedMargins | undefined)[] = [];
  const marginNs = [RISE, FALL].map((edge) => {
    const factor = cell.scaling.factor(`${kind}_${EDGES[edge]}`);
    const table = group.find(NAMES[edge].constraint);
    if (table === undefined) {
      const constantNs = intrinsicNs(cell, group, edge);
      return constantNs === undefined ? undefined : Table.of([], [], () => constantNs * factor);
    }
    const units = { value: cell.header.timeNs * factor, edges: [clockEdge, edge] };
    if (output !== undefined) byLoad[edge] = readByLoad(cell, table, units, output);
    return byLoad[edge]?.marginsNs[0] ?? cell.timingTable(table, units.value, units.edges);
  });
  if (marginNs.every((table) => table === undefined))
    cell.caveat("no margin", group, "freeze", `has a ${kind} check with no constraint table, which is not made.`);
  return { marginNs, byLoad: byLoad.some((margins) => margins !== undefined) ? byLoad : undefined };
}

/** Undefined unless the table has an axis for the load on the related output. */
function readByLoad(
  { header }: CellSource,
  table: Statement,
  units: Omit<TableUnits, "pointOf">,
  output: number,
): LoadedMargins | undefined {
  let loadsFf: number[] = [];
  const sliceAt = (point: number): Table =>
    header.table(table, {
      ...units,
      pointOf: (variable, points) => {
        if (variable !== "related_out_total_output_net_capacitance") return 0;
        loadsFf = points.map((load) => load * header.capacitanceFf);
        return point;
      },
    }) as Table;
  sliceAt(0);
  return loadsFf.length === 0 ? undefined : { output, loadsFf, marginsNs: [...loadsFf.keys()].map(sliceAt) };
}

/** The limits on a clock's waveform at a pin, for the sharpest edges. */
export function readClockLimits(cell: CellSource, pin: PinGroups): ClockLimits | undefined {
  const { header, scaling } = cell;
  const groups = pin.all("timing");
  const limitNs = (attribute: string, type: string, edges: readonly number[]): number => {
    const tables = groups
      .filter((group) => group.textOf("timing_type") === type)
      .flatMap((group) => edges.map((edge) => group.find(NAMES[edge].constraint)));
    const valuesNs = tables.map(
      (table) => header.table(table, { value: 1, edges: [RISE, RISE], pointOf: () => 0 })?.at(0, 0, LATE) ?? 0,
    );
    return Math.max(pin.numberOf(attribute) ?? 0, ...valuesNs) * header.timeNs * scaling.factor(attribute);
  };
  const limits = {
    highNs: limitNs("min_pulse_width_high", "min_pulse_width", [RISE]),
    lowNs: limitNs("min_pulse_width_low", "min_pulse_width", [FALL]),
    periodNs: limitNs("min_period", "minimum_period", [RISE, FALL]),
  };
  return limits.highNs + limits.lowNs + limits.periodNs > 0 ? { ...limits, locate: pin.groups[0].locate } : undefined;
}
