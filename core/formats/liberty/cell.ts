import { FALL, RISE } from "../../design/ids.ts";
import type { CellDefinition, CellPin } from "../../design/library/cell.ts";
import { findCaveats, isSpecial } from "./caveats.ts";
import { CellSource } from "./cell-source.ts";
import { EDGES, type Header } from "./header.ts";
import type { PinGroups } from "./pins.ts";
import { readInternalPower, readLeakage, supplyOf } from "./power.ts";
import type { SmallPrint } from "./small-print.ts";
import type { Statement } from "./syntax.ts";
import { readTiming } from "./timing.ts";
import { readClockLimits } from "./timing-tables.ts";

/** Reads a `cell` group, with the figures of `scaledCell` in place of its own. */
export function readCell(
  group: Statement,
  scaledCell: Statement | undefined,
  header: Header,
): [CellDefinition, SmallPrint] {
  const cell = new CellSource(group, scaledCell, header);
  const { arcs, checks } = readTiming(cell);
  const clockPins = new Set([
    ...arcs.filter((arc) => arc.kind === "launch").map((arc) => arc.from),
    ...checks.filter((check) => !check.isNonSequential).map((check) => check.clockPin),
  ]);
  const pins = cell.pins.pins.map((pin, index) => readPin(cell, pin, clockPins.has(index)));
  const storage = cell.registers.storage(arcs.some((arc) => arc.kind === "latch"));
  findCaveats(cell, pins, arcs, checks);
  const { caveats } = cell;
  const isFrozen = caveats.some(({ effect }) => effect !== "note");
  const internalNames = [...cell.pins.untimedNames, ...pins.filter((pin) => pin.isInternal).map((pin) => pin.name)];
  const definition: CellDefinition = {
    name: cell.name,
    pins,
    declaredPins: group.members
      .flatMap((member) => {
        if (member.name === "bundle") return member.find("members")?.words ?? [];
        return member.name === "pin" || member.name === "bus" ? member.words : [];
      })
      .filter((name, index, names) => !internalNames.includes(name) && names.indexOf(name) === index),
    buses: cell.pins.buses,
    arcs,
    checks,
    internalPower: cell.pins.pins.flatMap((pin, index) => readInternalPower(cell, pin, index)),
    storage,
    otherPins: [...cell.pins.untimedNames, ...group.all("pg_pin").map((pin) => pin.text)],
    areaUm2: group.numberOf("area") ?? 0,
    ...readLeakage(cell),
    supplyV: header.traits.supplyV,
    widthUm: 0,
    heightUm: 0,
    site: "",
    isMacro: group.isTrue("is_macro_cell"),
    hasTiming: true,
    isSpecial: isFrozen || isSpecial(cell, storage !== undefined),
    isMarkedDontUse: group.isTrue("dont_use"),
    thresholds: header.ownThresholds,
  };
  const clockLimits = cell.pins.pins.map((pin, index) =>
    pins[index].isClock ? readClockLimits(cell, pin) : undefined,
  );
  return [definition, { caveats: [...header.caveats, ...caveats], clockLimits }];
}

function readPin(cell: CellSource, pin: PinGroups, isClock: boolean): CellPin {
  const { header, pins } = cell;
  const { direction } = pin;
  const isInternal = direction === "internal";
  const nominal = pin.numberOf("capacitance") ?? header.setting(`default_${direction}_pin_cap`) ?? 0;
  const [rise, fall] = EDGES.map((edge) => {
    const typical = pin.numberOf(`${edge}_capacitance`) ?? nominal;
    const [least = typical, most = typical] = pin.find(`${edge}_capacitance_range`)?.numbers ?? [];
    return { least, most };
  });
  const unitFf = header.capacitanceFf * cell.scaling.factor("pin_cap");
  const limit = (name: string): number =>
    (pin.numberOf(name) ?? (isInternal ? 0 : header.setting(`default_${name}`))) || Infinity;
  const isInput = direction === "input";
  return {
    name: pin.name,
    direction: isInternal ? "output" : direction,
    capacitanceFf: (nominal || Math.max(rise.most, fall.most)) * unitFf,
    loadFf: [rise.most, fall.most, rise.least, fall.least].map((load) => load * unitFf),
    maxLoadFf: limit("max_capacitance") * header.capacitanceFf,
    maxSlewNs: limit("max_transition") * Math.min(header.slewNs[RISE], header.slewNs[FALL]),
    maxFanout: limit("max_fanout"),
    fanoutLoad: pin.numberOf("fanout_load") ?? header.setting("default_fanout_load") ?? 1,
    isClock,
    isTristate: pin.find("three_state") !== undefined,
    offWhen: pins.truthTable(pin.find("three_state"), pin),
    function: isInput ? undefined : pins.truthTable(pin.find("function"), pin),
    xUm: 0,
    yUm: 0,
    isInternal,
    supplyV: isInput ? undefined : supplyOf(cell, pin),
    source: isInput ? undefined : cell.registers.sourceOf(pin),
  };
}
