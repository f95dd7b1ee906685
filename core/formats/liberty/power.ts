import { FALL, RISE } from "../../design/ids.ts";
import type { CellDefinition, InternalPower, StateLeakage } from "../../design/library/cell.ts";
import type { CellSource } from "./cell-source.ts";
import type { CellLogic } from "./logic.ts";
import type { PinGroups } from "./pins.ts";

/** One `leakage_power` group. */
interface Leakage {
  readonly when: string | undefined;
  readonly supply: string | undefined;
  readonly valueUw: number;
}

export function readLeakage(cell: CellSource): Pick<CellDefinition, "leakageUw" | "stateLeakage"> {
  const { group, header, pins } = cell;
  const unitUw = header.leakageUw * cell.scaling.factor("cell_leakage_power");
  const stated = group.numberOf("cell_leakage_power");
  const statedUw = stated === undefined ? undefined : stated * unitUw;
  const groups = group.all("leakage_power").map((one) => ({
    when: pins.textOf(one.find("when")),
    supply: one.textOf("related_pg_pin"),
    valueUw: (one.numberOf("value") ?? 0) * unitUw,
  }));
  const defaultUw = (header.setting("default_cell_leakage_power") ?? 0) * unitUw;
  const leakageUw = statedUw ?? (groups.length === 0 ? defaultUw : typicalUw(groups));
  const hasStates = groups.some(({ when }) => when !== undefined);
  return { leakageUw, stateLeakage: hasStates ? deferStates(groups, leakageUw, pins.logic) : undefined };
}

function sumUw(groups: readonly Leakage[]): number {
  return groups.reduce((total, { valueUw }) => total + valueUw, 0);
}

/** The sum of the unconditional groups; failing that, the mean over the states. */
function typicalUw(groups: readonly Leakage[]): number {
  const unconditional = groups.filter(({ when }) => when === undefined);
  if (unconditional.length > 0) return sumUw(unconditional);
  return sumUw(groups) / new Set(groups.map(({ when }) => when)).size;
}

/** Each supply's conditions replace its share of the cell's typical leakage, which stands in all other states. */
function deferStates(groups: readonly Leakage[], leakageUw: number, logic: CellLogic): () => StateLeakage {
  return () => {
    const supplies = [...new Set(groups.map(({ supply }) => supply))].map((name) =>
      groups.filter(({ supply }) => supply === name),
    );
    const allUw = supplies.reduce((total, some) => total + typicalUw(some), 0);
    const states = supplies.flatMap((some) => {
      const shareUw = leakageUw * (allUw === 0 ? 1 / supplies.length : typicalUw(some) / allUw);
      return some.flatMap(({ when, valueUw }) =>
        when === undefined ? [] : { text: when, extraUw: valueUw - shareUw },
      );
    });
    try {
      return {
        baseUw: leakageUw,
        states: states.map(({ text, extraUw }) => ({ when: logic.condition(text), extraUw })),
      };
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      return { baseUw: leakageUw, states: [] };
    }
  };
}

export function readInternalPower(cell: CellSource, pin: PinGroups, index: number): InternalPower[] {
  const { header, pins } = cell;
  const value = header.energyFj * cell.scaling.factor("internal_power");
  // An estimate of power needs no warning where another output's load is left out of it.
  const [rise, fall] = [RISE, FALL].map((edge) => ({
    value,
    edges: [edge, edge],
    templateKind: "power_lut_template",
    pointOf: () => 0,
  }));
  const powers: InternalPower[] = [];
  for (const group of pin.all("internal_power")) {
    const energyFj = [
      header.table(group.find("rise_power") ?? group.find("power"), rise),
      header.table(group.find("fall_power") ?? group.find("power"), fall),
    ];
    const related = group.find("related_pin") ?? group.find("related_bus_pins");
    const statement = group.find("when");
    const when = pins.truthTable(statement, pin);
    const condition = pins.condition(statement, pin);
    const supply = group.textOf("related_pg_pin");
    for (const relatedPin of related === undefined ? [-1] : pins.indicesOf(related))
      powers.push({ pin: index, relatedPin, when, energyFj, condition, supply });
  }
  return powers;
}

/** The voltage of the supply pin that a signal pin is related to. */
export function supplyOf({ group, header }: CellSource, pin: PinGroups): number | undefined {
  const name = pin.find("related_power_pin")?.text;
  const supply = name === undefined ? undefined : group.all("pg_pin").find(({ text }) => text === name);
  return header.suppliesV.get(supply?.textOf("voltage_name") ?? "");
}
