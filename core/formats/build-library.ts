import type { Warn } from "../base/errors.ts";
import type { WireRc } from "../design/layout/floorplan.ts";
import type { CellDefinition, CellPin, Direction } from "../design/library/cell.ts";
import { Library } from "../design/library/library.ts";
import type { Outline, Technology } from "./lef-def/lef-reader.ts";
import type { LibertyLibrary } from "./liberty/reader.ts";
import { SUPPLY_PIN, squareBitName } from "./lookup.ts";

/** Joins each cell's timing to its outline. */
export function buildLibrary(liberty: readonly LibertyLibrary[], technology: Technology, warn: Warn): Library {
  const definitions = new Map<string, CellDefinition>();
  const repeated: string[] = [];
  for (const cell of liberty.flatMap((library) => library.cells)) {
    if (definitions.has(cell.name)) repeated.push(cell.name);
    else definitions.set(cell.name, cell);
  }
  if (repeated.length > 0) {
    warn(`${repeated.length} cells, such as "${repeated[0]}", are defined more than once. The first of each is used.`);
  }
  for (const [name, outline] of technology.outlines) {
    definitions.set(name, withOutline(definitions.get(name) ?? untimedCell(name, outline), outline));
  }
  const library = new Library(liberty[0].traits);
  library.sources = liberty.map(({ source }) => source);
  library.operatingConditions.push(...liberty.flatMap((one) => one.operatingConditions));
  for (const definition of definitions.values()) library.add(definition);
  return library;
}

/** The mean of the second and third routing layers, which carry most signal wire. Zero if the LEF gives no values. */
export function typicalWire(technology: Technology): WireRc {
  const layers = [...technology.routingLayers.values()];
  const used = layers.length > 1 ? layers.slice(1, 3) : layers;
  const mean = (value: (layer: WireRc) => number): number =>
    used.reduce((sum, layer) => sum + value(layer) / used.length, 0);
  return { ohmPerUm: mean((layer) => layer.ohmPerUm), ffPerUm: mean((layer) => layer.ffPerUm) };
}

/** A cell of which nothing is known but its name and pins. */
export function blankCell(name: string, pins: readonly CellPin[], otherPins: readonly string[]): CellDefinition {
  const buses = new Map<string, number[]>();
  const bitOf = (index: number): number => Number(/\[(\d+)\]$/.exec(pins[index].name)?.[1]);
  for (const index of [...pins.keys()].filter((other) => bitOf(other) >= 0).sort((a, b) => bitOf(b) - bitOf(a))) {
    const bus = pins[index].name.replace(/\[\d+\]$/, "");
    buses.set(bus, [...(buses.get(bus) ?? []), index]);
  }
  return {
    name,
    pins,
    declaredPins: [],
    buses,
    arcs: [],
    checks: [],
    internalPower: [],
    storage: undefined,
    otherPins,
    areaUm2: 0,
    leakageUw: 0,
    supplyV: 0,
    widthUm: 0,
    heightUm: 0,
    site: "",
    isMacro: false,
    hasTiming: false,
    isSpecial: false,
    isMarkedDontUse: false,
  };
}

function untimedCell(name: string, outline: Outline): CellDefinition {
  const pins = [...outline.pins]
    .filter(([pinName, pin]) => !pin.isSupply && !SUPPLY_PIN.test(pinName))
    .map(([pinName, pin]) => untimedPin(pinName, pin.direction));
  const isInput = (pin: CellPin): boolean => pin.direction === "input";
  return blankCell(name, [...pins.filter(isInput), ...pins.filter((pin) => !isInput(pin))], []);
}

/** The traits of a library that only gives shapes or weights. */
export const UNTIMED = {
  timeUnitNs: 1,
  capacitanceUnitFf: 1,
  slewLow: 0.1,
  slewHigh: 0.9,
  slewDerate: 1,
  supplyV: 0,
  wireLoads: new Map(),
  defaultWireLoad: undefined,
};

export function untimedPin(name: string, direction: Direction): CellPin {
  return {
    name,
    direction,
    capacitanceFf: 0,
    loadFf: [0, 0, 0, 0],
    maxLoadFf: Infinity,
    maxSlewNs: Infinity,
    maxFanout: Infinity,
    fanoutLoad: 1,
    isClock: false,
    isTristate: false,
    offWhen: undefined,
    function: undefined,
    xUm: 0,
    yUm: 0,
  };
}

function withOutline(cell: CellDefinition, outline: Outline): CellDefinition {
  const { widthUm, heightUm, site, isMacro, isCover } = outline;
  const pins = cell.pins.map((pin) => {
    const shape = outline.pins.get(pin.name) ?? outline.pins.get(squareBitName(pin.name));
    const hasShape = shape !== undefined && !Number.isNaN(shape.xUm);
    return { ...pin, xUm: hasShape ? shape.xUm : widthUm / 2, yUm: hasShape ? shape.yUm : heightUm / 2 };
  });
  const signalNames = new Set(pins.flatMap(({ name }) => [name, squareBitName(name)]));
  const otherPins = [...new Set([...cell.otherPins, ...outline.pins.keys()])].filter((name) => !signalNames.has(name));
  // Many LEFs give their fillers no class of their own, so the name must tell.
  const isFiller = pins.length === 0 && (outline.isSpacer ?? /fill|decap/i.test(cell.name)) && !/tap/i.test(cell.name);
  const areaUm2 = isFiller ? 0 : widthUm * heightUm;
  return { ...cell, pins, otherPins, areaUm2, widthUm, heightUm, site, isMacro, isCover, isFiller };
}
