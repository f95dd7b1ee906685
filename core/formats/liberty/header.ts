import { getOrCreate } from "../../base/arrays.ts";
import { suggest } from "../../base/spelling.ts";
import type { Thresholds } from "../../design/library/cell.ts";
import type { LibraryTraits, OperatingConditions, WireLoad } from "../../design/library/library.ts";
import { Table } from "../../design/library/table.ts";
import { unitSize } from "../units.ts";
import type { CellLogic } from "./logic.ts";
import { Scaling } from "./scaling.ts";
import type { Caveat } from "./small-print.ts";
import type { Statement } from "./syntax.ts";

/** Which of our two axes each table variable is, and whether it is a capacitance rather than a time. */
const VARIABLES: ReadonlyMap<string, { axis: number; isLoad: boolean }> = new Map([
  ["input_net_transition", { axis: 0, isLoad: false }],
  ["input_transition_time", { axis: 0, isLoad: false }],
  ["related_pin_transition", { axis: 0, isLoad: false }],
  ["constrained_pin_transition", { axis: 1, isLoad: false }],
  ["total_output_net_capacitance", { axis: 1, isLoad: true }],
]);

/** Loads on a cell's other outputs, and parts of a load. */
const OTHER_VARIABLE = /^(related_out_|equal_or_opposite_)?(total_)?output_net_(capacitance|length|wire_cap|pin_cap)$/;

/** One axis of a template. */
interface Dimension {
  readonly variable: string;
  readonly indexName: string;
  readonly index: Statement | undefined;
}

export const EDGES = ["rise", "fall"];

/** How to read a table's numbers. */
export interface TableUnits {
  /** The factor on its values. */
  readonly value: number;
  /** The edges whose slews index its two axes. */
  readonly edges: readonly number[];
  readonly templateKind?: string;
  /** Is asked at which of its points to read the table, for a variable that is neither of our two axes. */
  readonly pointOf: (variable: string, points: readonly number[], table: Statement) => number;
}

/** A library's units, defaults and templates, which give meaning to the numbers in its cells. */
export class Header {
  readonly timeNs: number;
  readonly capacitanceFf: number;
  readonly leakageUw: number;
  readonly energyFj: number;
  readonly voltageV: number;
  readonly resistanceOhm: number;
  readonly traits: LibraryTraits;
  /** By edge: the factor that turns a slew in this library's tables into nanoseconds as the first library measures. */
  readonly slewNs: readonly number[];
  /** Undefined if they are the first library's. */
  readonly ownThresholds: Thresholds | undefined;
  readonly operatingConditions: readonly OperatingConditions[];
  readonly conditions: OperatingConditions | undefined;
  readonly scaling: Scaling;
  readonly suppliesV = new Map<string, number>();
  /** Those that apply to every cell. */
  readonly caveats: Caveat[] = [];
  /** The sizes of a gate share their functions and conditions, which are slow to tabulate. */
  readonly logics = new Map<string, CellLogic>();
  /** The library's members other than cells and templates. */
  private readonly settings = new Map<string, Statement>();
  /** By kind and then by name: the axes, from the one that varies fastest. */
  private readonly templates = new Map<string, Map<string, Dimension[]>>();

  /** `first` are the first library's thresholds, and `chosen` the conditions that replace this one's default. */
  constructor(
    readonly library: Statement,
    first?: Thresholds,
    chosen?: OperatingConditions,
  ) {
    for (const member of library.members) {
      if (member.name.endsWith("_template"))
        getOrCreate(this.templates, member.name, () => new Map()).set(member.text, dimensionsOf(member));
      else if (member.name !== "cell") this.settings.set(member.name, member);
    }
    const delayModel = this.settings.get("delay_model");
    if (delayModel !== undefined && delayModel.text !== "table_lookup" && delayModel.text !== "generic_cmos") {
      throw delayModel.error(
        `The delay model "${delayModel.text}" is not supported. Use a table_lookup (NLDM) library.`,
      );
    }
    this.timeNs = this.unit("time_unit", "s", -9) ?? 1;
    this.capacitanceFf = this.unit("capacitive_load_unit", "f", -15) ?? 1000;
    this.leakageUw = this.unit("leakage_power_unit", "w", -6) ?? 1e-3;
    this.voltageV = this.unit("voltage_unit", "v", 0) ?? 1;
    this.resistanceOhm = this.unit("pulling_resistance_unit", "ohm", 0) ?? 1000;
    this.energyFj = this.capacitanceFf * this.voltageV * this.voltageV;
    for (const { words } of library.all("voltage_map"))
      if (Number.isFinite(Number(words[1]))) this.suppliesV.set(words[0], Number(words[1]) * this.voltageV);
    this.operatingConditions = library.all("operating_conditions").map((group) => this.readConditions(group));
    this.conditions =
      chosen ??
      this.defaultOf("operating_conditions", new Map(this.operatingConditions.map((some) => [some.name, some])));
    const nominalV = this.volts(this.setting("nom_voltage"));
    this.scaling = Scaling.of(library, nominalV, this.conditions);
    const thresholds = this.readThresholds();
    this.ownThresholds = JSON.stringify(first ?? thresholds) === JSON.stringify(thresholds) ? undefined : thresholds;
    this.slewNs = thresholds.slewPerSwing.map(
      (own, edge) => this.timeNs * ((first ?? thresholds).slewPerSwing[edge] / own),
    );
    const wireLoads = new Map(library.all("wire_load").map((group) => [group.text, this.wireLoad(group)]));
    this.traits = {
      timeUnitNs: this.timeNs,
      capacitanceUnitFf: this.capacitanceFf,
      resistanceUnitOhm: this.resistanceOhm,
      slewLow: this.fraction("slew_lower_threshold_pct_rise", 20),
      slewHigh: this.fraction("slew_upper_threshold_pct_rise", 80),
      slewDerate: this.setting("slew_derate_from_library") ?? 1,
      supplyV: this.conditions?.voltageV ?? nominalV ?? this.voltageV,
      wireLoads,
      defaultWireLoad: this.defaultOf("wire_load", wireLoads),
      thresholds,
    };
    this.noteIgnoredSettings();
  }

  setting(name: string): number | undefined {
    return this.settings.has(name) ? this.library.numberOf(name) : undefined;
  }

  textOf(name: string): string | undefined {
    return this.settings.get(name)?.text;
  }

  /** Reads a table, whatever the order and number of its axes. */
  table(group: Statement | undefined, units: TableUnits): Table | undefined {
    if (group === undefined) return undefined;
    const { value: scale, templateKind = "lu_table_template" } = units;
    const name = group.text;
    const template = this.templates.get(templateKind)?.get(name);
    if (template === undefined && name !== "scalar" && name !== "") {
      const known = this.templates.get(templateKind)?.keys() ?? [];
      throw group.error(`No ${templateKind} is named "${name}".${suggest(name, known)}`);
    }
    const axes: number[][] = [[], []];
    const strides = [0, 0];
    let size = 1;
    let offset = 0;
    for (const { variable, indexName, index: usual } of template ?? []) {
      const index = group.find(indexName) ?? usual;
      const points = index?.numbers ?? [];
      if (!ascends(points)) throw (index ?? group).error(`${indexName} of "${group.name}" needs numbers that ascend.`);
      const meaning = VARIABLES.get(variable);
      if (meaning === undefined && !OTHER_VARIABLE.test(variable))
        throw group.error(`The table variable "${variable}" is not supported.${suggest(variable, VARIABLES.keys())}`);
      if (meaning !== undefined && axes[meaning.axis].length <= 1) {
        const unit = meaning.isLoad ? this.capacitanceFf : this.slewNs[units.edges[meaning.axis]];
        for (let i = 0; i < points.length; i++) points[i] *= unit;
        axes[meaning.axis] = points;
        strides[meaning.axis] = size;
      } else if (points.length > 1) offset += size * units.pointOf(variable, points, group);
      size *= points.length;
    }
    const values = group.find("values")?.numbers ?? [];
    if (values.length !== size) {
      throw group.error(`The table "${group.name}" has ${values.length} values, but its indices call for ${size}.`);
    }
    const [rowStride, columnStride] = strides;
    return Table.of(
      axes[0],
      axes[1],
      (row, column) => values[offset + row * rowStride + column * columnStride] * scale,
    );
  }

  private unit(name: string, symbol: string, exponent: number): number | undefined {
    const statement = this.settings.get(name);
    if (statement === undefined) return undefined;
    const size = unitSize(statement.text, symbol, exponent);
    if (size === undefined) throw statement.error(`"${statement.text}" is not a ${name}.`);
    return size;
  }

  private volts(value: number | undefined): number | undefined {
    return value === undefined ? undefined : value * this.voltageV;
  }

  private fraction(name: string, defaultPercent: number): number {
    return (this.setting(name) ?? defaultPercent) / 100;
  }

  /** The group that `default_<kind>` names. */
  private defaultOf<Group>(kind: string, groups: ReadonlyMap<string, Group>): Group | undefined {
    const statement = this.settings.get(`default_${kind}`);
    if (statement === undefined || statement.text === "") return undefined;
    const { text } = statement;
    if (!groups.has(text))
      this.note(statement, `No ${kind} group is named "${text}", so none is used.${suggest(text, groups.keys())}`);
    return groups.get(text);
  }

  private note({ locate }: Statement, message: string): void {
    this.caveats.push({ message, locate, effect: "note" });
  }

  private noteIgnoredSettings(): void {
    const consequences = {
      default_ocv_derate_group: "Delays are not derated by depth or distance. Use set_timing_derate.",
      rise_transition_degradation: "Slews degrade by each wire's own resistance and capacitance.",
      fall_transition_degradation: "Slews degrade by each wire's own resistance and capacitance.",
      ...(!this.settings.has("default_wire_load") && {
        default_wire_load_selection: "For a design without a placement, name a model under wireLoad.",
      }),
    };
    for (const [name, consequence] of Object.entries(consequences)) {
      const statement = this.settings.get(name);
      if (statement !== undefined) this.note(statement, `${name} is not honoured. ${consequence}`);
    }
  }

  private readThresholds(): Thresholds {
    const derate = this.setting("slew_derate_from_library") ?? 1;
    const slewPerSwing = EDGES.map((edge) => {
      // Where only the rising thresholds are given, they serve both edges.
      const threshold = (end: string, defaultPercent: number): number =>
        this.fraction(
          `slew_${end}_threshold_pct_${edge}`,
          this.setting(`slew_${end}_threshold_pct_rise`) ?? defaultPercent,
        );
      const [low, high] = [threshold("lower", 20), threshold("upper", 80)];
      if (low > 0 && low < high && high < 1 && derate > 0) return (high - low) / derate;
      throw this.library.error(
        "The slew thresholds must ascend between 0 and 100 per cent, and the slew derate be positive.",
      );
    });
    const [input, output] = ["input", "output"].map((end) =>
      EDGES.map((edge) => this.fraction(`${end}_threshold_pct_${edge}`, 50)),
    );
    return { input, output, slewPerSwing };
  }

  private readConditions(group: Statement): OperatingConditions {
    const tree = group.textOf("tree_type");
    return {
      name: group.text,
      libraryName: this.library.text,
      process: group.numberOf("process"),
      voltageV: this.volts(group.numberOf("voltage")),
      temperatureC: group.numberOf("temperature"),
      tree: tree === "best_case_tree" ? "best" : tree === "worst_case_tree" ? "worst" : "balanced",
    };
  }

  private wireLoad(group: Statement): WireLoad {
    const lengths = group.all("fanout_length").map((entry): [number, number] => {
      const [fanout, length] = entry.numbers;
      if (length === undefined) throw entry.error("fanout_length needs a fanout and a length.");
      return [fanout, length];
    });
    const perLength = (name: string): number => group.numberOf(name) ?? this.setting(`default_wire_load_${name}`) ?? 0;
    return {
      ffPerLength: perLength("capacitance") * this.capacitanceFf * this.scaling.factor("wire_cap"),
      ohmPerLength: perLength("resistance") * this.resistanceOhm * this.scaling.factor("wire_res"),
      slope: group.numberOf("slope") ?? 0,
      lengths: lengths.sort((a, b) => a[0] - b[0]),
      tree: this.conditions?.tree ?? "balanced",
    };
  }
}

function dimensionsOf(template: Statement): Dimension[] {
  return [3, 2, 1].flatMap((number) => {
    const [variable, indexName] = [template.textOf(`variable_${number}`), `index_${number}`];
    return variable === undefined ? [] : { variable, indexName, index: template.find(indexName) };
  });
}

function ascends(points: readonly number[]): boolean {
  for (let i = 1; i < points.length; i++) if (points[i] <= points[i - 1]) return false;
  return points.length > 0;
}
