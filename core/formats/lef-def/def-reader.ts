import type { Warn } from "../../base/errors.ts";
import { suggest } from "../../base/spelling.ts";
import { Design, NO_REMOVE } from "../../design/design.ts";
import { type InstanceId, NONE, type PinId } from "../../design/ids.ts";
import {
  type Box,
  FIXED,
  PLACED,
  type PortSpot,
  type Row,
  type Spot,
  UNPLACED,
} from "../../design/layout/floorplan.ts";
import type { Direction } from "../../design/library/cell.ts";
import type { Library } from "../../design/library/library.ts";
import type { Input } from "../input.ts";
import { unknownCell } from "../lookup.ts";
import { SEMICOLON } from "../scanner.ts";
import { readBusCharacters, unescapeName } from "../words.ts";
import { readBlockage, readRow } from "./def-floorplan.ts";
import { DefNets } from "./def-nets.ts";
import { DefSource } from "./def-source.ts";
import { boxAround, DefWords, oriented, type Point } from "./def-words.ts";
import type { Technology } from "./lef-reader.ts";

/** What bears on timing or placement, but is only copied. */
const UNHONOURED_SECTIONS = [
  "IOTIMINGS",
  "CONSTRAINTS",
  "ASSERTIONS",
  "TIMINGDISABLES",
  "FLOORPLANCONSTRAINTS",
  "DEFAULTCAP",
];
const UNHONOURED_STATEMENTS = ["CANPLACE", "CANNOTOCCUPY"];
const OTHER_SECTIONS = [
  ...["VIAS", "STYLES", "NONDEFAULTRULES", "PINPROPERTIES", "PROPERTYDEFINITIONS", "SLOTS", "FILLS", "PARTITIONS"],
  ...UNHONOURED_SECTIONS,
];
const OTHER_STATEMENTS = [
  ...["VERSION", "DIVIDERCHAR", "BUSBITCHARS", "NAMESCASESENSITIVE", "TECHNOLOGY", "HISTORY", "TRACKS", "GCELLGRID"],
  ...["COMPONENTMASKSHIFT", "ARRAY", "FLOORPLAN", ...UNHONOURED_STATEMENTS],
];
const KEYWORDS = [
  ...["UNITS", "DIEAREA", "ROW", "COMPONENTS", "PINS", "NETS", "SPECIALNETS", "BLOCKAGES", "REGIONS", "END"],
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
    if (!OTHER_STATEMENTS.some((keyword) => words.sees(keyword))) throw words.expected('"DESIGN"');
    readOtherStatement(words, words.keyword());
  }
  const name = words.name();
  words.expect(";");
  const source = new DefSource(input, netlist ?? new Design(name, library));
  new DefReader(words, source, technology, warn, netlist !== undefined).read();
  source.busCharacters = words.busCharacters;
  source.markAsRead();
  words.findings.report(warn);
  return source;
}

function readOtherStatement(words: DefWords, keyword: string): void {
  if (keyword === "BUSBITCHARS") words.busCharacters = readBusCharacters(words);
  else if (keyword === "DIVIDERCHAR") words.divider = words.word().replace(/^"(.)"$/, "$1");
  words.skipStatement();
}

class DefReader {
  private readonly design: Design;
  private dbuPerUm = 0;
  private die: Box = { leftDbu: 0, bottomDbu: 0, rightDbu: 0, topDbu: 0 };
  private readonly rows: Row[] = [];
  private readonly blockages: Box[] = [];
  private readonly portSpots = new Map<PinId, PortSpot>();
  private readonly nets: DefNets;
  /** Where a DIEAREA stands that is no rectangle. */
  private polygonDie: number | undefined;

  constructor(
    private readonly words: DefWords,
    private readonly source: DefSource,
    private readonly technology: Technology,
    private readonly warn: Warn,
    private readonly hasNetlist: boolean,
  ) {
    this.design = source.design;
    this.nets = new DefNets(words, source, technology, hasNetlist);
  }

  read(): void {
    const { words, design } = this;
    while (!words.sees("END")) this.readStatement();
    this.source.designEnd = words.start;
    words.expect("END");
    words.expect("DESIGN");
    this.nets.finish();
    this.noteUnplacedPorts();
    if (this.polygonDie !== undefined && this.rows.length === 0)
      words.note("The % is a polygon, but new rows may fill the box around it.", "DIEAREA", this.polygonDie);
    const portSpots = design.ports.map(({ pin }) => this.portSpots.get(pin) ?? null);
    design.setFloorplan({
      dbuPerUm: this.units(),
      die: this.die,
      rows: this.rows,
      blockages: this.blockages,
      portSpots,
    });
  }

  /** Among unplaced cells they go without saying. */
  private noteUnplacedPorts(): void {
    const { design, source } = this;
    const unplaced = design.ports.filter(
      ({ pin }) => !this.portSpots.has(pin) && design.netOf(pin) !== NONE && design.pinCountOf(design.netOf(pin)) > 1,
    );
    if (unplaced.length === 0 || design.instances().some((instance) => design.statusOf(instance) === UNPLACED)) return;
    for (const { pin, name } of unplaced) {
      const offset = (this.nets.portNets.get(pin) ?? source.pinsHeader)?.start ?? source.designEnd;
      this.words.note("The port % has no position, so no wire to it is estimated.", name, offset);
    }
  }

  private readStatement(): void {
    const { words, source } = this;
    const { start } = words;
    const keyword = words.keyword('"END DESIGN"');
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
      section((itemStart) => this.nets.readNet(itemStart));
      source.nets = { start, end: words.previousEnd };
    } else if (keyword === "PINS") {
      const end = words.bytes.indexOf(SEMICOLON, start) + 1;
      source.pinsHeader = { start, end, count: section((itemStart) => this.readPort(itemStart)) };
    } else if (keyword === "SPECIALNETS") section((itemStart) => this.nets.readSpecialNet(itemStart));
    else if (keyword === "BLOCKAGES")
      section(() => readBlockage(words).forEach((box) => void this.blockages.push(box)));
    else if (keyword === "GROUPS" || keyword === "SCANCHAINS") section(() => this.keepNamedInstances());
    else if (keyword === "ROW") this.readRows(start);
    else if (keyword === "UNITS") this.readUnits();
    else if (keyword === "BEGINEXT") while (!words.accept("ENDEXT")) words.skip('"ENDEXT"');
    else if (keyword === "REGIONS") section((itemStart) => this.readRegion(itemStart));
    else if (keyword === "DIEAREA") this.readDie(start);
    else if (OTHER_SECTIONS.includes(keyword)) words.skipBlock(keyword);
    else if (OTHER_STATEMENTS.includes(keyword)) readOtherStatement(words, keyword);
    else
      throw words.error(
        `"${words.text(start, Math.min(words.previousEnd, start + 60))}" is not a DEF statement.${suggest(keyword, KEYWORDS)}`,
        start,
      );
    if (UNHONOURED_SECTIONS.includes(keyword) || UNHONOURED_STATEMENTS.includes(keyword))
      words.note(`${keyword} is kept in the file, but is not honoured.`, keyword, start);
  }

  private readDie(start: number): void {
    const { words } = this;
    const corners = words.points();
    words.skipStatement();
    this.die = boxAround(corners);
    this.source.dieStatement = { start, end: words.previousEnd };
    if (corners.length > 4) this.polygonDie = start;
  }

  private readRegion(start: number): void {
    this.words.note(
      "The region % is kept in the file, but placement does not honour regions or fences.",
      this.words.name(),
      start,
    );
    this.words.skipStatement();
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
    this.source.unitsEnd = words.previousEnd;
  }

  private units(): number {
    if (this.dbuPerUm > 0) return this.dbuPerUm;
    throw this.words.error('A positive "UNITS DISTANCE MICRONS" must come before this.', this.words.start);
  }

  private readComponent(start: number): void {
    const { words, design } = this;
    const name = words.instanceName(design);
    const instance = this.instanceFor(name, words.name(), start);
    let halo: number[] | undefined;
    if (!words.sees("+") && !words.sees(";")) throw words.expected('"+" or ";"');
    for (let option = words.nextOption(); option !== undefined; option = words.nextOption()) {
      if (option === "PLACED" || option === "FIXED" || option === "COVER") {
        if (!design.canMove(instance)) throw words.error("The component is placed twice.", start);
        design.move(instance, words.spot(), option === "PLACED" ? PLACED : FIXED);
      } else if (option === "HALO" && !words.sees("SOFT")) halo = [0, 1, 2, 3].map(() => words.integer());
      else if (option === "HALO") words.note("The soft halo of % is not honoured: placement may fill it.", name, start);
      else if (option === "REGION")
        words.note("The component % has a region, which placement does not honour.", name, start);
      else if (!COMPONENT_OPTIONS.includes(option)) {
        throw words.error(`"${option}" is not an option of a component.${suggest(option, COMPONENT_OPTIONS)}`, start);
      }
    }
    if (halo !== undefined && design.statusOf(instance) !== FIXED)
      words.note("The component % is not fixed, and its halo does not move with it.", name, start);
    if (halo !== undefined && design.statusOf(instance) !== UNPLACED) this.addHalo(instance, halo);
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

  /** A halo's sides are those of the macro as its LEF draws it. */
  private addHalo(instance: InstanceId, [left, bottom, right, top]: number[]): void {
    const cell = this.design.cellOf(instance);
    const { xDbu, yDbu, orientation } = this.design.spotOf(instance);
    const [widthDbu, heightDbu] = [cell.widthUm, cell.heightUm].map((um) => Math.round(um * this.units()));
    const turned = (...corners: Point[]): Box => boxAround(corners.map((corner) => oriented(corner, orientation)));
    const outline = turned([0, 0], [widthDbu, heightDbu]);
    const halo = turned([-left, -bottom], [widthDbu + right, heightDbu + top]);
    const [dxDbu, dyDbu] = [xDbu - outline.leftDbu, yDbu - outline.bottomDbu];
    this.blockages.push({
      leftDbu: halo.leftDbu + dxDbu,
      bottomDbu: halo.bottomDbu + dyDbu,
      rightDbu: halo.rightDbu + dxDbu,
      topDbu: halo.topDbu + dyDbu,
    });
  }

  private readPort(start: number): void {
    const { words, design, source } = this;
    const { supplyPorts, portNets } = this.nets;
    const escapedName = words.escapedName();
    const name = unescapeName(escapedName);
    let direction: Direction | undefined;
    let net: { name: string; start: number; end: number } | undefined;
    let spot: Spot | undefined;
    let shapeCentre: Point | undefined;
    for (let option = words.nextOption(); option !== undefined; option = words.nextOption()) {
      if (option === "NET") net = { start: words.start, name: words.name(), end: words.previousEnd };
      else if (option === "DIRECTION") direction = this.readDirection();
      else if (option === "USE" && words.supplyValue() !== undefined) supplyPorts.add(name);
      else if (option === "PLACED" || option === "FIXED" || option === "COVER") spot ??= words.spot();
      else if (option === "LAYER" || option === "POLYGON") shapeCentre ??= this.readShapeCentre();
    }
    let port = design.findPort(name);
    // A name such as `a.extra1` gives the port `a` a further shape.
    const main =
      port === undefined && name.includes(".extra") ? design.findPort(name.replace(/\.extra\d+/, "")) : undefined;
    if (main !== undefined && net !== undefined) {
      supplyPorts.add(name);
      source.portNetNames.get(main.pin)?.push(net);
    }
    if (supplyPorts.has(name) && port === undefined) return;
    if (port === undefined) {
      if (this.hasNetlist) {
        const names = design.ports.map((other) => other.name);
        throw words.error(`The Verilog has no port "${name}".${suggest(name, names)}`, start);
      }
      if (direction === undefined) throw words.error(`Pin "${name}" has no DIRECTION.`, start);
      const bit = /^(.*[^\\])\[(\d+)\]$/.exec(escapedName);
      const bus = bit === null ? undefined : { name: unescapeName(bit[1]), bit: Number(bit[2]), ascends: false };
      port = design.addPort({ name, direction, bus });
    } else if (portNets.has(port.pin)) throw words.error(`Two pins are named "${name}".`, start);
    else if (direction !== undefined && direction !== port.direction && !supplyPorts.has(name))
      words.note("The pin % has another direction here than in the Verilog, which is followed.", name, start);
    if (spot === undefined) source.unplacedPorts.set(port.pin, { semicolon: words.previousEnd - 1, shapeCentre });
    else {
      const [dxDbu, dyDbu] = oriented(shapeCentre ?? [0, 0], spot.orientation);
      this.portSpots.set(port.pin, { xDbu: spot.xDbu + dxDbu, yDbu: spot.yDbu + dyDbu });
    }
    if (net === undefined) throw words.error(`Pin "${name}" has no NET.`, start);
    portNets.set(port.pin, net);
    source.portNetNames.set(port.pin, [net]);
  }

  /** The centre of a port's shape, counted from the point at which the port is placed. */
  private readShapeCentre(): Point {
    const { words } = this;
    while (!words.sees("(")) words.word('"("');
    const { leftDbu, bottomDbu, rightDbu, topDbu } = boxAround(words.points());
    return [((leftDbu + rightDbu) / 2) | 0, ((bottomDbu + topDbu) / 2) | 0];
  }

  private readDirection(): Direction {
    const { words } = this;
    if (words.accept("INPUT")) return "input";
    if (words.accept("OUTPUT")) return "output";
    if (words.accept("INOUT") || words.accept("FEEDTHRU")) return "inout";
    throw words.expected("INPUT, OUTPUT or INOUT");
  }

  /** These sections are copied as they are, so the instances that they name must stay. */
  private keepNamedInstances(): void {
    while (!this.words.accept(";")) {
      const instance = this.design.findInstance(this.words.instanceName(this.design));
      if (instance !== undefined) this.design.lockInstance(instance, NO_REMOVE);
    }
  }
}
