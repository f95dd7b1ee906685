import type { Warn } from "../../base/errors.ts";
import { suggest } from "../../base/spelling.ts";
import type { Process, RoutingLayer, Size } from "../../design/layout/floorplan.ts";
import type { Direction } from "../../design/library/cell.ts";
import { Findings, type Mark } from "../findings.ts";
import type { Input } from "../input.ts";
import { readBusCharacters, unescapeName, Words, withSquareBrackets } from "../words.ts";

export interface OutlinePin {
  readonly direction: Direction;
  readonly isSupply: boolean;
  /** The mean of its shapes' centres. NaN if it has no shapes. */
  readonly xUm: number;
  readonly yUm: number;
}

/** A LEF macro: the physical side of a cell. */
export interface Outline extends Size {
  readonly site: string;
  readonly isMacro: boolean;
  /** Of the class COVER, which has only metal above the cells. */
  readonly isCover: boolean;
  /** Whether its class is that of a filler. Undefined if the class leaves that open. */
  readonly isSpacer: boolean | undefined;
  /** Whether its SYMMETRY forbids mirroring it about one axis or both. */
  readonly isAsymmetric: boolean;
  /** Whether it has an edge type, by which a table may ask for space beside it. */
  readonly hasEdgeType: boolean;
  readonly mark: Mark;
  readonly pins: ReadonlyMap<string, OutlinePin>;
}

/** What a design's LEF files say, together. */
export class Technology implements Process {
  dbuPerUm = 1000;
  readonly sites = new Map<string, Size>();
  readonly outlines = new Map<string, Outline>();
  /** From the bottom up, for a wire of the layer's own width. */
  readonly routingLayers = new Map<string, RoutingLayer>();
}

/** Blocks that end with `END` and their own keyword, and those that end with `END` and the name after it. */
const KEYWORD_BLOCKS = ["PROPERTYDEFINITIONS", "SPACING", "IRDROP", "NOISETABLE", "CORRECTIONTABLE"];
const NAMED_BLOCKS = ["VIA", "VIARULE", "NONDEFAULTRULE", "ARRAY"];
/** Statements that bear on neither timing nor placement. */
const OTHER_STATEMENTS =
  `VERSION NAMESCASESENSITIVE DIVIDERCHAR MANUFACTURINGGRID USEMINSPACING CLEARANCEMEASURE FIXEDMASK
  MAXVIASTACK NOWIREEXTENSIONATPIN MINFEATURE DIELECTRIC UNIVERSALNOISEMARGIN EDGERATETHRESHOLD1 EDGERATETHRESHOLD2
  EDGERATESCALEFACTOR`.split(/\s+/);
const KEYWORDS = [
  "MACRO",
  "SITE",
  "LAYER",
  "UNITS",
  "BUSBITCHARS",
  ...KEYWORD_BLOCKS,
  ...NAMED_BLOCKS,
  ...OTHER_STATEMENTS,
];
/** The kinds of CORE cell that have work to do, whatever their names suggest. */
const WORKING_SUBCLASSES = ["WELLTAP", "ANTENNACELL", "TIEHIGH", "TIELOW"];

/** Adds a LEF file's sites, macros and routing layers to `technology`. Keywords may be in either case. */
export function readLef(input: Input, technology: Technology, warn: Warn): void {
  const words = new Words(input, "hash");
  const findings = new Findings();
  let busCharacters = "[]";
  /** Several files may repeat a definition, which matters only if they disagree. */
  function define<Value extends Size>(sizes: Map<string, Value>, name: string, size: Value, offset: number): void {
    const { widthUm, heightUm } = sizes.get(name) ?? size;
    if (widthUm !== size.widthUm || heightUm !== size.heightUm)
      findings.note("% is defined again, with another SIZE. This one is used.", name, { source: words, offset });
    sizes.set(name, size);
  }
  while (!words.isAtEnd) {
    if (words.accept(";")) continue;
    const { start } = words;
    const written = words.word();
    const keyword = written.toUpperCase();
    if (keyword === "END") words.expect("LIBRARY");
    else if (keyword === "MACRO") {
      const name = words.word();
      define(technology.outlines, unescapeName(name), readMacro(words, name, start, busCharacters), start);
    } else if (keyword === "SITE") {
      const name = words.word();
      readBlock(words, name, (inner) => {
        if (inner === "SIZE") define(technology.sites, name, readSize(words), start);
        return false;
      });
    } else if (keyword === "LAYER") readLayer(words, technology);
    else if (keyword === "UNITS") readUnits(words, technology);
    else if (keyword === "BUSBITCHARS") busCharacters = readBusCharacters(words);
    else if (keyword === "BEGINEXT") while (!words.accept("ENDEXT")) words.skip('"ENDEXT"');
    else if (KEYWORD_BLOCKS.includes(keyword)) words.skipBlock(keyword);
    else if (NAMED_BLOCKS.includes(keyword)) words.skipBlock(words.word());
    else if (OTHER_STATEMENTS.includes(keyword) || keyword.includes("ANTENNA")) words.skipStatement();
    else if (/^[A-Z][A-Z0-9_]*$/.test(written)) {
      const message = `% is not a LEF statement, and is passed over.${suggest(keyword, KEYWORDS)}`;
      findings.note(message, keyword, { source: words, offset: start });
      words.skipStatement();
    } else throw words.unexpected("a LEF statement", start, words.previousEnd);
  }
  findings.report(warn);
}

/** Calls `read` at each statement up to `END name`. It returns false for those that are to be passed over. */
function readBlock(words: Words, name: string | undefined, read: (keyword: string) => boolean): void {
  const wanted = name === undefined ? '"END"' : `"END ${name}"`;
  while (!words.accept("END")) if (!words.accept(";") && !read(words.keyword(wanted))) words.skipStatement();
  if (name === undefined) return;
  const { start } = words;
  if (!words.accept(name) && words.word(`"${name}"`) !== name)
    throw words.unexpected(`"${name}" after END`, start, words.previousEnd);
}

function readSize(words: Words): Size {
  const { start } = words;
  const widthUm = words.number();
  words.expect("BY");
  const heightUm = words.number();
  if (widthUm < 0 || heightUm < 0) throw words.error("A SIZE cannot be negative.", start);
  return { widthUm, heightUm };
}

function readUnits(words: Words, technology: Technology): void {
  readBlock(words, "UNITS", (keyword) => {
    if (keyword !== "DATABASE" || !words.accept("MICRONS")) return false;
    const { start } = words;
    technology.dbuPerUm = words.number();
    if (!Number.isInteger(technology.dbuPerUm) || technology.dbuPerUm <= 0)
      throw words.error("DATABASE MICRONS must be a positive whole number.", start);
    return false;
  });
}

/** One distance for both axes, or one for x and one for y. */
function readByAxis(words: Words): number[] {
  const xUm = words.number();
  return [xUm, words.sees(";") ? xUm : words.number()];
}

function readLayer(words: Words, technology: Technology): void {
  const name = words.word();
  const layer = { isRouting: false, widthUm: 0, ohmPerSquare: 0, pfPerUm2: 0, edgePfPerUm: 0 };
  const tracks = { isVertical: false, pitchUm: [0, 0], offsetUm: [] as number[] };
  readBlock(words, name, (keyword) => {
    if (keyword === "TYPE") layer.isRouting = words.sees("ROUTING");
    else if (keyword === "DIRECTION") tracks.isVertical = words.sees("VERTICAL");
    else if (keyword === "PITCH") tracks.pitchUm = readByAxis(words);
    else if (keyword === "OFFSET") tracks.offsetUm = readByAxis(words);
    // Current-density tables have WIDTH statements of their own, after the layer's.
    else if (keyword === "WIDTH") layer.widthUm ||= words.number();
    else if (keyword === "RESISTANCE" && words.accept("RPERSQ")) layer.ohmPerSquare = words.number();
    else if (keyword === "CAPACITANCE" && words.accept("CPERSQDIST")) layer.pfPerUm2 = words.number();
    else if (keyword === "EDGECAPACITANCE") layer.edgePfPerUm = words.number();
    return false;
  });
  if (!layer.isRouting || layer.widthUm <= 0) return;
  const axis = tracks.isVertical ? 0 : 1;
  const pitchUm = Math.max(tracks.pitchUm[axis], layer.widthUm);
  technology.routingLayers.set(name, {
    isVertical: tracks.isVertical,
    widthUm: layer.widthUm,
    pitchUm,
    offsetUm: tracks.offsetUm[axis] ?? pitchUm / 2,
    ohmPerUm: layer.ohmPerSquare / layer.widthUm,
    ffPerUm: 1000 * (layer.pfPerUm2 * layer.widthUm + 2 * layer.edgePfPerUm),
  });
}

function readMacro(words: Words, name: string, start: number, busCharacters: string): Outline {
  const pins = new Map<string, OutlinePin>();
  let size: Size | undefined;
  let site = "";
  let [kind, subclass] = ["CORE", ""];
  let [isAsymmetric, hasEdgeType] = [false, false];
  let originUm = [0, 0];
  readBlock(words, name, (keyword) => {
    if (keyword === "PIN") {
      const pinName = words.word();
      pins.set(unescapeName(withSquareBrackets(pinName, busCharacters)), readPin(words, pinName));
      return true;
    }
    if (keyword === "OBS" || keyword === "DENSITY") {
      readBlock(words, undefined, () => false);
      return true;
    }
    if (keyword === "SIZE") size = readSize(words);
    else if (keyword === "SITE") site = words.word();
    else if (keyword === "CLASS") [kind, subclass = ""] = restOfStatement(words);
    else if (keyword === "SYMMETRY")
      isAsymmetric = new Set(restOfStatement(words).filter((axis) => /^[XY]$/.test(axis))).size < 2;
    else if (keyword === "PROPERTY") hasEdgeType ||= restOfStatement(words).some((word) => word.includes("EDGETYPE"));
    else if (keyword === "ORIGIN") originUm = readCoordinates(words, 2);
    return false;
  });
  if (size === undefined) throw words.error(`Macro "${name}" has no SIZE.`, start);
  for (const [pinName, pin] of pins)
    pins.set(pinName, { ...pin, xUm: pin.xUm + originUm[0], yUm: pin.yUm + originUm[1] });
  const isMacro = kind !== "CORE" && kind !== "ENDCAP";
  const hasWork = kind !== "CORE" || WORKING_SUBCLASSES.includes(subclass);
  const isSpacer = hasWork ? false : subclass === "SPACER" || undefined;
  const mark = { source: words, offset: start };
  return { ...size, site, isMacro, isCover: kind === "COVER", isSpacer, isAsymmetric, hasEdgeType, mark, pins };
}

/** The words up to the semicolon, in capitals. */
function restOfStatement(words: Words): string[] {
  const rest = [words.keyword()];
  while (!words.sees(";")) rest.push(words.keyword('";"'));
  return rest;
}

function readPin(words: Words, name: string): OutlinePin {
  let direction: Direction = "input";
  let isSupply = false;
  const centres: number[][] = [];
  readBlock(words, name, (keyword) => {
    if (keyword === "DIRECTION") direction = words.sees("INPUT") ? "input" : words.sees("OUTPUT") ? "output" : "inout";
    else if (keyword === "USE") isSupply = words.sees("POWER") || words.sees("GROUND");
    if (keyword !== "PORT") return false;
    readBlock(words, undefined, (shape) => {
      if (shape === "RECT" || shape === "POLYGON") centres.push(readCentre(words, 4));
      else if (shape === "PATH") centres.push(readCentre(words, 2));
      return false;
    });
    return true;
  });
  const [xUm, yUm] = [0, 1].map((axis) => centres.reduce((sum, centre) => sum + centre[axis], 0) / centres.length);
  return { direction, isSupply, xUm, yUm };
}

/** The centre of the box around a rectangle, polygon or path. */
function readCentre(words: Words, least: number): number[] {
  if (words.accept("MASK")) words.number();
  words.accept("ITERATE");
  const coordinates = readCoordinates(words, least);
  return [0, 1].map((axis) => {
    const values = coordinates.filter((_, index) => index % 2 === axis).sort((a, b) => a - b);
    return (values[0] + values[values.length - 1]) / 2;
  });
}

function readCoordinates(words: Words, least: number): number[] {
  const coordinates: number[] = [];
  while (coordinates.length < least || !(words.sees(";") || words.sees("DO"))) {
    if (!words.accept("(") && !words.accept(")")) coordinates.push(words.number());
  }
  return coordinates;
}
