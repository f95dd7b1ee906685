import { suggest } from "../../base/spelling.ts";
import type { LibraryTraits, WireLoad } from "../../design/library/library.ts";
import { Table } from "../../design/library/table.ts";
import { unitSize } from "../units.ts";
import type { Statement } from "./syntax.ts";

/** Which of our two axes each table variable is, and whether it is a capacitance rather than a time. */
const VARIABLES: ReadonlyMap<string, { axis: number; isLoad: boolean }> = new Map([
  ["input_net_transition", { axis: 0, isLoad: false }],
  ["input_transition_time", { axis: 0, isLoad: false }],
  ["related_pin_transition", { axis: 0, isLoad: false }],
  ["constrained_pin_transition", { axis: 1, isLoad: false }],
  ["total_output_net_capacitance", { axis: 1, isLoad: true }],
]);

/** Loads on a cell's other outputs. Tables are read at the first point of such an axis. */
const OTHER_LOADS = ["related_out_total_output_net_capacitance", "equal_or_opposite_output_net_capacitance"];

/** A library's units, defaults and templates, which give meaning to the numbers in its cells. */
export class Header {
  readonly timeNs: number;
  readonly capacitanceFf: number;
  readonly leakageUw: number;
  readonly energyFj: number;
  readonly traits: LibraryTraits;
  /** The library's members other than cells and templates. */
  private readonly settings = new Map<string, Statement>();
  private readonly templates = new Map<string, Statement>();

  constructor(readonly library: Statement) {
    for (const member of library.members) {
      if (member.name.endsWith("_template")) this.templates.set(`${member.name} ${member.text}`, member);
      else if (member.name !== "cell") this.settings.set(member.name, member);
    }
    const delayModel = this.settings.get("delay_model");
    if (delayModel !== undefined && delayModel.text !== "table_lookup") {
      throw delayModel.error(
        `The delay model "${delayModel.text}" is not supported. Use a table_lookup (NLDM) library.`,
      );
    }
    this.timeNs = this.unit("time_unit", "s", -9) ?? 1;
    this.capacitanceFf = this.unit("capacitive_load_unit", "f", -15) ?? 1000;
    this.leakageUw = this.unit("leakage_power_unit", "w", -6) ?? 1e-3;
    const volts = this.unit("voltage_unit", "v", 0) ?? 1;
    this.energyFj = this.capacitanceFf * volts * volts;
    const conditions = library
      .all("operating_conditions")
      .find(({ text }) => text === library.textOf("default_operating_conditions"));
    const wireLoads = new Map(
      library.all("wire_load").map((group) => [group.text, this.wireLoad(group, conditions?.textOf("tree_type"))]),
    );
    this.traits = {
      timeUnitNs: this.timeNs,
      capacitanceUnitFf: this.capacitanceFf,
      slewLow: (this.setting("slew_lower_threshold_pct_rise") ?? 20) / 100,
      slewHigh: (this.setting("slew_upper_threshold_pct_rise") ?? 80) / 100,
      slewDerate: this.setting("slew_derate_from_library") ?? 1,
      supplyV: (conditions?.numberOf("voltage") ?? this.setting("nom_voltage") ?? 1) * volts,
      wireLoads,
      defaultWireLoad: wireLoads.get(library.textOf("default_wire_load") ?? ""),
    };
    const { slewLow, slewHigh, slewDerate } = this.traits;
    if (!(slewLow > 0 && slewLow < slewHigh && slewHigh < 1 && slewDerate > 0)) {
      throw library.error(
        "The slew thresholds must ascend between 0 and 100 per cent, and the slew derate be positive.",
      );
    }
  }

  setting(name: string): number | undefined {
    return this.settings.has(name) ? this.library.numberOf(name) : undefined;
  }

  /** Reads a table, whatever the order and number of its axes, with its values multiplied by `scale`. */
  table(group: Statement | undefined, scale: number, templateKind = "lu_table_template"): Table | undefined {
    if (group === undefined) return undefined;
    const template = this.templates.get(`${templateKind} ${group.text}`);
    if (template === undefined && group.text !== "scalar" && group.text !== "") {
      const known = this.library.all(templateKind).map((other) => other.text);
      throw group.error(`No ${templateKind} is named "${group.text}".${suggest(group.text, known)}`);
    }
    const axes: number[][] = [[], []];
    const strides = [0, 0];
    let size = 1;
    for (let dimension = 3; dimension >= 1; dimension--) {
      const variable = template?.textOf(`variable_${dimension}`);
      if (variable === undefined) continue;
      const index = group.find(`index_${dimension}`) ?? template?.find(`index_${dimension}`);
      const points = index?.numbers ?? [];
      if (points.length === 0 || points.some((point, i) => i > 0 && point <= points[i - 1])) {
        throw (index ?? group).error(`index_${dimension} of "${group.name}" needs numbers that ascend.`);
      }
      const meaning = VARIABLES.get(variable);
      if (meaning !== undefined) {
        axes[meaning.axis] = points.map((point) => point * (meaning.isLoad ? this.capacitanceFf : this.timeNs));
        strides[meaning.axis] = size;
      } else if (!OTHER_LOADS.includes(variable)) {
        throw group.error(`The table variable "${variable}" is not supported.${suggest(variable, VARIABLES.keys())}`);
      }
      size *= points.length;
    }
    const values = group.find("values")?.numbers ?? [];
    if (values.length !== size) {
      throw group.error(`The table "${group.name}" has ${values.length} values, but its indices call for ${size}.`);
    }
    return Table.of(axes[0], axes[1], (row, column) => values[row * strides[0] + column * strides[1]] * scale);
  }

  private unit(name: string, symbol: string, exponent: number): number | undefined {
    const statement = this.settings.get(name);
    if (statement === undefined) return undefined;
    const size = unitSize(statement.text, symbol, exponent);
    if (size === undefined) throw statement.error(`"${statement.text}" is not a ${name}.`);
    return size;
  }

  private wireLoad(group: Statement, tree: string | undefined): WireLoad {
    const lengths = group.all("fanout_length").map((entry): [number, number] => {
      const [fanout, length] = entry.numbers;
      if (length === undefined) throw entry.error("fanout_length needs a fanout and a length.");
      return [fanout, length];
    });
    return {
      ffPerLength: (group.numberOf("capacitance") ?? 0) * this.capacitanceFf,
      ohmPerLength: (group.numberOf("resistance") ?? 0) * (this.unit("pulling_resistance_unit", "ohm", 0) ?? 1000),
      slope: group.numberOf("slope") ?? 0,
      lengths: lengths.sort((a, b) => a[0] - b[0]),
      tree: tree === "best_case_tree" ? "best" : tree === "worst_case_tree" ? "worst" : "balanced",
    };
  }
}
