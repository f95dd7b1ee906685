import type { Warn } from "../../base/errors.ts";
import { suggest } from "../../base/spelling.ts";
import { Design, DONT_TOUCH, NO_REMOVE } from "../../design/design.ts";
import { type InstanceId, type NetId, NONE, type PinId } from "../../design/ids.ts";
import { type Box, FIXED, PLACED, type PortSpot, type Row } from "../../design/layout/floorplan.ts";
import type { Direction } from "../../design/library/cell.ts";
import type { Library } from "../../design/library/library.ts";
import type { Input } from "../input.ts";
import { pinIndexOf, unknownCell, unknownPin } from "../lookup.ts";
import { SEMICOLON } from "../scanner.ts";
import { unescapeName } from "../words.ts";
import { readBlockage, readRow } from "./def-floorplan.ts";
import { DefSource, type SupplyList } from "./def-source.ts";
import { boxAround, DefWords } from "./def-words.ts";
import type { Technology } from "./lef-reader.ts";

const OTHER_SECTIONS = [
  ...["VIAS", "STYLES", "NONDEFAULTRULES", "REGIONS", "PINPROPERTIES", "PROPERTYDEFINITIONS", "SLOTS", "FILLS"],
  ...["IOTIMINGS", "CONSTRAINTS", "ASSERTIONS", "TIMINGDISABLES", "PARTITIONS", "FLOORPLANCONSTRAINTS", "DEFAULTCAP"],
];
const OTHER_STATEMENTS = [
  ...["VERSION", "DIVIDERCHAR", "NAMESCASESENSITIVE", "TECHNOLOGY", "HISTORY", "TRACKS", "GCELLGRID"],
  ...["COMPONENTMASKSHIFT", "CANPLACE", "CANNOTOCCUPY", "ARRAY", "FLOORPLAN"],
];
const KEYWORDS = [
  ...["UNITS", "DIEAREA", "ROW", "COMPONENTS", "PINS", "NETS", "SPECIALNETS", "BLOCKAGES", "END"],
  ...OTHER_SECTIONS,
  ...OTHER_STATEMENTS,
];
const COMPONENT_OPTIONS = [
  ...["PLACED", "FIXED", "COVER", "UNPLACED", "SOURCE", "EEQMASTER", "MASKSHIFT", "HALO", "ROUTEHALO", "WEIGHT"],
  ...["REGION", "PROPERTY", "FOREIGN", "GENERATE"],
];

/**
 * Reads a DEF file. Without `netlist`, the file's own components and nets make the design. With one, the file adds
 * the floorplan, the placement and physical-only cells to it, and must agree with it.
 */
export function readDef(
  input: Input,
  library: Library,
  technology: Technology,
  warn: Warn,
  netlist?: Design,
): DefSource {
  const words = new DefWords(input);
  while (!words.accept("DESIGN")) {
    if (words.accept("BUSBITCHARS")) words.readBusCharacters();
    else if (!OTHER_STATEMENTS.some((keyword) => words.sees(keyword))) throw words.expected('"DESIGN"');
    words.skipStatement();
  }
  const name = words.name();
  words.expect(";");
  const source = new DefSource(input, netlist ?? new Design(name, library));
  new DefReader(words, source, technology, warn, netlist !== undefined).read();
  source.markAsRead();
  return source;
}

class DefReader {
  private readonly design: Design;
  private dbuPerUm = 0;
  private die: Box = { leftDbu: 0, bottomDbu: 0, rightDbu: 0, topDbu: 0 };
  private readonly rows: Row[] = [];
  private readonly blockages: Box[] = [];
  private readonly portSpots = new Map<PinId, PortSpot>();
  private readonly supplyPorts = new Set<string>();
  /** The net that each port's own statement names. */
  private readonly portNets = new Map<PinId, string>();

  constructor(
    private readonly words: DefWords,
    private readonly source: DefSource,
    private readonly technology: Technology,
    private readonly warn: Warn,
    private readonly hasNetlist: boolean,
  ) {
    this.design = source.design;
  }

  read(): void {
    const { words, design } = this;
    while (!words.sees("END")) this.readStatement();
    this.source.designEnd = words.start;
    words.expect("END");
    words.expect("DESIGN");
    for (const [pin, netName] of this.portNets) {
      const net = design.netOf(pin) === NONE ? design.findNet(netName) : undefined;
      if (net !== undefined) design.connect(pin, net);
    }
    const portSpots = design.ports.map(({ pin }) => this.portSpots.get(pin) ?? null);
    design.setFloorplan({
      dbuPerUm: this.units(),
      die: this.die,
      rows: this.rows,
      blockages: this.blockages,
      portSpots,
    });
  }

  private readStatement(): void {
    const { words, source } = this;
    const { start } = words;
    const keyword = words.word('"END DESIGN"');
    const section = (readItem: (itemStart: number) => void): number => {
      const { declared, found } = words.section(keyword, readItem);
      if (declared !== found)
        this.warn(`${keyword} announces ${declared} items, but has ${found}.`, words.placeAt(start));
      return found;
    };
    if (keyword === "COMPONENTS") {
      section((itemStart) => this.readComponent(itemStart));
      source.components = { start, end: words.previousEnd };
    } else if (keyword === "NETS") {
      section((itemStart) => this.readNet(itemStart));
      source.nets = { start, end: words.previousEnd };
    } else if (keyword === "PINS") {
      const end = words.bytes.indexOf(SEMICOLON, start) + 1;
      source.pinsHeader = { start, end, count: section((itemStart) => this.readPort(itemStart)) };
    } else if (keyword === "SPECIALNETS") section(() => this.readSpecialNet());
    else if (keyword === "BLOCKAGES")
      section(() => readBlockage(words).forEach((box) => void this.blockages.push(box)));
    else if (keyword === "GROUPS" || keyword === "SCANCHAINS") section(() => this.keepNamedInstances());
    else if (keyword === "ROW") this.readRows(start);
    else if (keyword === "UNITS") this.readUnits();
    else if (keyword === "BEGINEXT") while (!words.accept("ENDEXT")) words.skip('"ENDEXT"');
    else if (OTHER_SECTIONS.includes(keyword)) words.skipBlock(keyword);
    else {
      if (keyword === "DIEAREA") this.die = boxAround(words.points());
      else if (keyword === "BUSBITCHARS") words.readBusCharacters();
      else if (!OTHER_STATEMENTS.includes(keyword)) {
        throw words.error(`"${keyword.slice(0, 60)}" is not a DEF statement.${suggest(keyword, KEYWORDS)}`, start);
      }
      words.skipStatement();
    }
    if (keyword === "UNITS") source.unitsEnd = words.previousEnd;
    if (keyword === "DIEAREA") source.dieStatement = { start, end: words.previousEnd };
    if (keyword === "REGIONS")
      this.warn("Regions are kept in the file, but placement does not honour them.", words.placeAt(start));
  }

  private readRows(start: number): void {
    const rows = readRow(this.words, this.technology, this.units());
    for (const row of rows) this.rows.push(row);
    if (rows.length > 0) this.source.rowStatements.push({ start, end: this.words.previousEnd });
  }

  private readUnits(): void {
    const { words } = this;
    words.expect("DISTANCE");
    words.expect("MICRONS");
    this.dbuPerUm = words.integer();
    words.expect(";");
  }

  private units(): number {
    if (this.dbuPerUm > 0) return this.dbuPerUm;
    throw this.words.error('A positive "UNITS DISTANCE MICRONS" must come before this.', this.words.start);
  }

  private readComponent(start: number): void {
    const { words, design } = this;
    const instance = this.instanceFor(words.name(), words.name(), start);
    let halo: number[] | undefined;
    if (!words.sees("+") && !words.sees(";")) throw words.expected('"+" or ";"');
    for (let option = words.nextOption(); option !== undefined; option = words.nextOption()) {
      if (option === "PLACED" || option === "FIXED" || option === "COVER") {
        if (!design.canMove(instance)) throw words.error("The component is placed twice.", start);
        design.move(instance, words.spot(), option === "PLACED" ? PLACED : FIXED);
      } else if (option === "HALO" && !words.accept("SOFT")) halo = [0, 1, 2, 3].map(() => words.integer());
      else if (!COMPONENT_OPTIONS.includes(option)) {
        throw words.error(`"${option}" is not an option of a component.${suggest(option, COMPONENT_OPTIONS)}`, start);
      }
    }
    if (halo !== undefined) this.addHalo(instance, halo);
    this.source.instanceStatements.set(instance, start, words.previousEnd);
  }

  private instanceFor(name: string, cellName: string, start: number): InstanceId {
    const { words, design } = this;
    const cell = design.library.find(cellName);
    if (cell === undefined) throw words.error(unknownCell(design.library, cellName, name), start);
    if (!this.technology.outlines.has(cellName))
      throw words.error(`No LEF file has the cell "${cellName}" of instance "${name}".`, start);
    const known = design.findInstance(name);
    if (known === undefined) {
      if (this.hasNetlist && cell.pins.length > cell.inputCount) {
        throw words.error(
          `Component "${name}" is not in the Verilog. Give files of the same design, or the DEF alone.`,
          start,
        );
      }
      return design.addInstance(cell, name);
    }
    if (this.source.instanceStatements.get(known) !== undefined)
      throw words.error(`Two components are named "${name}".`, start);
    if (design.cellOf(known) !== cell) {
      throw words.error(`"${name}" is a ${cellName} here but a ${design.cellOf(known).name} in the Verilog.`, start);
    }
    return known;
  }

  private addHalo(instance: InstanceId, [left, bottom, right, top]: number[]): void {
    const cell = this.design.cellOf(instance);
    const { xDbu, yDbu, orientation } = this.design.spotOf(instance);
    const scale = this.units() / this.design.dbuPerUm;
    this.blockages.push({
      leftDbu: xDbu - left,
      bottomDbu: yDbu - bottom,
      rightDbu: xDbu + Math.round(this.design.widthDbu(cell, orientation) * scale) + right,
      topDbu: yDbu + Math.round(this.design.heightDbu(cell, orientation) * scale) + top,
    });
  }

  private readPort(start: number): void {
    const { words, design } = this;
    const escapedName = words.escapedName();
    const name = unescapeName(escapedName);
    let direction: Direction | undefined;
    let net: { name: string; start: number; end: number } | undefined;
    let positionDbu: readonly number[] | undefined;
    let hasShape = false;
    for (let option = words.nextOption(); option !== undefined; option = words.nextOption()) {
      if (option === "NET") net = { start: words.start, name: words.name(), end: words.previousEnd };
      else if (option === "DIRECTION") direction = this.readDirection();
      else if (option === "USE" && (words.sees("POWER") || words.sees("GROUND"))) this.supplyPorts.add(name);
      else if (option === "PLACED" || option === "FIXED" || option === "COVER") positionDbu ??= words.point();
      else if (option === "LAYER" || option === "POLYGON") hasShape = true;
    }
    let port = design.findPort(name);
    if (this.supplyPorts.has(name) && port === undefined) return;
    if (port === undefined) {
      if (this.hasNetlist) {
        throw words.error(
          `The Verilog has no port "${name}".${suggest(
            name,
            design.ports.map((other) => other.name),
          )}`,
          start,
        );
      }
      if (direction === undefined) throw words.error(`Pin "${name}" has no DIRECTION.`, start);
      const bit = /^(.*[^\\])\[(\d+)\]$/.exec(escapedName);
      const bus = bit === null ? undefined : { name: unescapeName(bit[1]), bit: Number(bit[2]), ascends: false };
      port = design.addPort({ name, direction, bus });
    } else if (this.portNets.has(port.pin)) throw words.error(`Two pins are named "${name}".`, start);
    if (positionDbu !== undefined) this.portSpots.set(port.pin, { xDbu: positionDbu[0], yDbu: positionDbu[1] });
    else this.source.unplacedPorts.set(port.pin, { semicolon: words.previousEnd - 1, hasShape });
    if (net === undefined) throw words.error(`Pin "${name}" has no NET.`, start);
    this.portNets.set(port.pin, net.name);
    this.source.portNetNames.set(port.pin, net);
  }

  private readDirection(): Direction {
    const { words } = this;
    if (words.accept("INPUT")) return "input";
    if (words.accept("OUTPUT")) return "output";
    if (words.accept("INOUT") || words.accept("FEEDTHRU")) return "inout";
    throw words.expected("INPUT, OUTPUT or INOUT");
  }

  private readNet(start: number): void {
    const { words, source } = this;
    const name = words.name();
    const pins: PinId[] = [];
    while (words.accept("(")) this.readConnection(pins);
    if (!words.sees("+") && !words.sees(";")) throw words.expected('"(", "+" or ";"');
    let tie: boolean | undefined;
    for (let option = words.nextOption(); option !== undefined; option = words.nextOption()) {
      if (option === "USE" && (words.sees("POWER") || words.sees("GROUND"))) tie = words.sees("POWER");
    }
    const net = this.hasNetlist ? this.matchNet(name, pins, start) : this.createNet(name, pins, tie, start);
    if (net === NONE) source.otherNets.push({ start, end: words.previousEnd });
    else source.netStatements.set(net, start, words.previousEnd);
  }

  private createNet(name: string, pins: readonly PinId[], tie: boolean | undefined, start: number): NetId {
    const { words, design } = this;
    if (name === "MUSTJOIN" || (tie !== undefined && pins.length === 0)) return NONE;
    if (design.findNet(name) !== undefined) throw words.error(`Two nets are named "${name}".`, start);
    // Some tools mark a tie cell's net as a supply; it has its driver all the same.
    const net = design.addNet(name, pins.some((pin) => design.drives(pin)) ? undefined : tie);
    for (const pin of pins) {
      const other = design.netOf(pin);
      if (other !== NONE && other !== net) {
        throw words.error(`Pin "${design.pinName(pin)}" is on both "${design.netName(other)}" and "${name}".`, start);
      }
      design.connect(pin, net);
    }
    return net;
  }

  private matchNet(name: string, pins: readonly PinId[], start: number): NetId {
    const { design } = this;
    const net = pins.length === 0 ? NONE : design.netOf(pins[0]);
    if (pins.some((pin) => design.netOf(pin) !== net) || (net === NONE && pins.length > 1)) {
      throw this.words.error(
        `Net "${name}" joins other pins here than in the Verilog. Give files of the same design.`,
        start,
      );
    }
    // An assign can make one net of two that the DEF has apart. Only the first statement then stands for it.
    return net === NONE || this.source.netStatements.get(net) !== undefined ? NONE : net;
  }

  /** Reads what follows the bracket in `( instance pin )`, and adds the signal pins that it names. */
  private readConnection(pins: PinId[]): void {
    const { words, design } = this;
    const { start } = words;
    const isPort = words.accept("PIN");
    const owner = isPort ? "" : words.name();
    const pinName = words.name();
    if (words.accept("+")) words.expect("SYNTHESIZED");
    words.expect(")");
    if (isPort) {
      const port = design.findPort(pinName);
      if (port !== undefined) pins.push(port.pin);
      else if (!this.supplyPorts.has(pinName)) {
        throw words.error(
          `PINS has no "${pinName}".${suggest(
            pinName,
            design.ports.map((other) => other.name),
          )}`,
          start,
        );
      }
      return;
    }
    for (const instance of owner === "*" ? design.instances() : [this.namedInstance(owner, start)]) {
      const cell = design.cellOf(instance);
      const index = pinIndexOf(cell, pinName);
      if (index >= 0) pins.push(design.pinOf(instance, index));
      else if (owner !== "*" && !cell.otherPins.includes(pinName)) throw words.error(unknownPin(cell, pinName), start);
    }
  }

  private namedInstance(name: string, start: number): InstanceId {
    const { design } = this;
    const instance = design.findInstance(name);
    if (instance !== undefined) return instance;
    const hint = suggest(
      name,
      design.instances().map((other) => design.instanceName(other)),
    );
    throw this.words.error(`COMPONENTS has no "${name}".${hint}`, start);
  }

  private readSpecialNet(): void {
    const { words, design } = this;
    const list: SupplyList = { pinNames: new Set(), connections: [] };
    words.word();
    while (words.sees("(")) {
      const { start } = words;
      words.expect("(");
      const instance = design.findInstance(words.name());
      const pinName = words.name();
      while (!words.accept(")")) words.skip('")"');
      if (instance === undefined) continue;
      // A signal pin on a special net is wired in a way that we cannot redo.
      if (pinIndexOf(design.cellOf(instance), pinName) >= 0) design.lockInstance(instance, DONT_TOUCH);
      else list.pinNames.add(pinName);
      list.connections.push({ instance, start, end: words.previousEnd });
    }
    words.skipStatement();
    if (list.connections.length > 0) this.source.supplyLists.push(list);
  }

  /** These sections are copied as they are, so the instances that they name must stay. */
  private keepNamedInstances(): void {
    while (!this.words.accept(";")) {
      const instance = this.design.findInstance(this.words.name());
      if (instance !== undefined) this.design.lockInstance(instance, NO_REMOVE);
    }
  }
}
