import { InputError } from "../../base/errors.ts";
import type { CellDefinition, CellPin, Direction, InternalPower, Storage } from "../../design/library/cell.ts";
import type { LibraryTraits } from "../../design/library/library.ts";
import type { Input } from "../input.ts";
import { readFlipFlop } from "./flip-flop.ts";
import { Header } from "./header.ts";
import { CellPins, type PinGroups } from "./pins.ts";
import { parseLiberty, type Statement } from "./syntax.ts";
import { readTiming } from "./timing.ts";

/** One `library` group, with every number in our units. Its cells have no outlines yet. */
export interface LibertyLibrary {
  readonly traits: LibraryTraits;
  readonly cells: readonly CellDefinition[];
}

const STORAGE_GROUPS = ["ff", "latch", "ff_bank", "latch_bank", "statetable", "memory"];
const SPECIAL_MARKS = ["is_level_shifter", "is_isolation_cell", "always_on", "pad_cell", "dont_touch"];

export function readLiberty(input: Input): LibertyLibrary[] {
  const statements = parseLiberty(input);
  const stray = statements.find((statement) => statement.name !== "library");
  if (stray !== undefined)
    throw stray.error(`"${stray.name}" stands outside the library group. Is there a "}" too many?`);
  if (statements.length === 0) throw new InputError("It has no library group.", { file: input.name, line: 1 });
  return statements.map((library) => {
    const header = new Header(library);
    const include = library.find("include_file");
    if (include !== undefined) throw include.error("include_file is not supported. Join the files into one.");
    return { traits: header.traits, cells: library.all("cell").map((cell) => readCell(cell, header)) };
  });
}

function readCell(cell: Statement, header: Header): CellDefinition {
  const storageGroups = cell.members.filter((member) => STORAGE_GROUPS.includes(member.name));
  const register =
    storageGroups.length === 1 && /^(ff|latch)$/.test(storageGroups[0].name) ? storageGroups[0] : undefined;
  const pins = new CellPins(cell, header, register?.words.slice(0, 2) ?? []);
  const { arcs, checks } = readTiming(pins, header, register?.name === "latch");
  const clockPins = new Set([
    ...arcs.filter((arc) => arc.kind === "launch").map((arc) => arc.from),
    ...checks.map((check) => check.clockPin),
  ]);
  return {
    name: cell.text,
    pins: pins.pins.map((pin, index) => readPin(pin, pins, header, clockPins.has(index))),
    declaredPins: cell.members
      .flatMap((member) => (member.name === "pin" || member.name === "bus" ? member.words : []))
      .filter((name) => !pins.internalNames.includes(name)),
    buses: pins.buses,
    arcs,
    checks,
    internalPower: pins.pins.flatMap((pin, index) => readInternalPower(pin, index, pins, header)),
    storage: storageGroups.length === 0 ? undefined : readStorage(register, pins),
    otherPins: [...pins.internalNames, ...cell.all("pg_pin").map((pin) => pin.text)],
    areaUm2: cell.numberOf("area") ?? 0,
    leakageUw: readLeakage(cell, header) * header.leakageUw,
    supplyV: header.traits.supplyV,
    widthUm: 0,
    heightUm: 0,
    site: "",
    isMacro: cell.textOf("is_macro_cell") === "true",
    hasTiming: true,
    isSpecial: SPECIAL_MARKS.some((mark) => cell.textOf(mark) === "true"),
    isMarkedDontUse: cell.textOf("dont_use") === "true",
  };
}

function readPin(pin: PinGroups, pins: CellPins, header: Header, isClock: boolean): CellPin {
  const direction = pin.direction as Direction;
  const nominal = pin.numberOf("capacitance") ?? header.setting(`default_${direction}_pin_cap`) ?? 0;
  const [rise, fall] = ["rise", "fall"].map((edge) => {
    const typical = pin.numberOf(`${edge}_capacitance`) ?? nominal;
    const [least = typical, most = typical] = pin.find(`${edge}_capacitance_range`)?.numbers ?? [];
    return { least, most };
  });
  const limit = (name: string): number => pin.numberOf(name) ?? header.setting(`default_${name}`) ?? Infinity;
  return {
    name: pin.name,
    direction,
    capacitanceFf: (nominal || Math.max(rise.most, fall.most)) * header.capacitanceFf,
    loadFf: [rise.most, fall.most, rise.least, fall.least].map((load) => load * header.capacitanceFf),
    maxLoadFf: (limit("max_capacitance") || Infinity) * header.capacitanceFf,
    maxSlewNs: (limit("max_transition") || Infinity) * header.timeNs,
    maxFanout: limit("max_fanout") || Infinity,
    fanoutLoad: pin.numberOf("fanout_load") ?? header.setting("default_fanout_load") ?? 1,
    isClock,
    isTristate: pin.find("three_state") !== undefined,
    offWhen: pins.truthTable(pin.find("three_state")),
    function: direction === "input" ? undefined : pins.truthTable(pin.find("function")),
    xUm: 0,
    yUm: 0,
  };
}

function readStorage(register: Statement | undefined, pins: CellPins): Storage {
  if (register === undefined) return { kind: "other", behaviour: "", nextState: undefined };
  const controls = register.members.map((member) => `${member.name}:${member.text.replace(/\s/g, "")}`);
  return {
    kind: register.name === "ff" ? "flip-flop" : "latch",
    behaviour: [register.name, ...controls.sort()].join(";"),
    nextState: pins.truthTable(register.find("next_state") ?? register.find("data_in")),
    flipFlop: register.name === "ff" ? readFlipFlop(register, pins) : undefined,
  };
}

/** The cell's own figure; failing that, the sum of its unconditional groups; failing that, the mean over its states. */
function readLeakage(cell: Statement, header: Header): number {
  const stated = cell.numberOf("cell_leakage_power");
  if (stated !== undefined) return stated;
  const groups = cell.all("leakage_power");
  if (groups.length === 0) return header.setting("default_cell_leakage_power") ?? 0;
  const sum = (some: Statement[]): number => some.reduce((total, group) => total + (group.numberOf("value") ?? 0), 0);
  const unconditional = groups.filter((group) => group.find("when") === undefined);
  if (unconditional.length > 0) return sum(unconditional);
  return sum(groups) / new Set(groups.map((group) => group.textOf("when"))).size;
}

function readInternalPower(pin: PinGroups, index: number, pins: CellPins, header: Header): InternalPower[] {
  return pin.all("internal_power").flatMap((group) => {
    const energyFj = ["rise_power", "fall_power"].map((name) =>
      header.table(group.find(name) ?? group.find("power"), header.energyFj, "power_lut_template"),
    );
    const related = group.find("related_pin");
    const when = pins.truthTable(group.find("when"));
    return (related === undefined ? [-1] : pins.indicesOf(related)).map((relatedPin) => ({
      pin: index,
      relatedPin,
      when,
      energyFj,
    }));
  });
}
