/** The files of a Bookshelf placement problem, as plain data in their own units. */
import type { Warn } from "../../base/errors.ts";
import { suggest } from "../../base/spelling.ts";
import { ORIENTATIONS, TURNED } from "../../design/layout/floorplan.ts";
import type { Direction } from "../../design/library/cell.ts";
import type { Input } from "../input.ts";
import { Lines } from "./lines.ts";

const DIRECTIONS: Readonly<Record<string, Direction>> = { I: "input", O: "output", B: "inout" };
const MAX_SITES_PER_ROW = 1 << 24;

export interface NodePin {
  readonly net: number;
  readonly direction: Direction;
  readonly x: number;
  readonly y: number;
}

export interface Node {
  readonly width: number;
  readonly height: number;
  readonly pins: NodePin[];
  isFixed: boolean;
  /** Whether cells may stand beneath it. */
  isCover: boolean;
  spot?: { readonly x: number; readonly y: number; readonly orientation: number };
}

export interface Subrow {
  readonly x: number;
  readonly y: number;
  readonly height: number;
  readonly pitch: number;
  readonly siteCount: number;
  readonly orientation: number;
}

export function parseNodes(input: Input): Map<string, Node> {
  const lines = new Lines(input, "nodes");
  const nodes = new Map<string, Node>();
  let declared: number | undefined;
  while (lines.next()) {
    if (lines.says("NumNodes")) declared = lines.count(1);
    else if (!lines.says("NumTerminals")) {
      const [name] = lines.words;
      if (nodes.has(name)) throw lines.error(`Two nodes are named "${name}".`);
      const isCover = lines.says("terminal_NI", 3);
      const isFixed = isCover || lines.says("terminal", 3);
      nodes.set(name, { width: lines.number(1, 0), height: lines.number(2, 0), pins: [], isFixed, isCover });
      lines.endsAfter(isFixed ? 4 : 3);
    }
  }
  lines.checkCount("NumNodes", declared, nodes.size);
  return nodes;
}

/** Gives the nodes their pins, and returns the nets' names, where they have any. */
export function parseNets(input: Input, nodes: ReadonlyMap<string, Node>): (string | undefined)[] {
  const lines = new Lines(input, "nets");
  const names: (string | undefined)[] = [];
  const taken = new Set<string>();
  let declared: number | undefined;
  while (lines.next()) {
    if (lines.says("NumNets")) declared = lines.count(1);
    else if (lines.says("NetDegree")) {
      const [degree, name] = [lines.count(1), lines.words.at(2)];
      lines.endsAfter(3);
      if (name !== undefined && taken.size === taken.add(name).size) throw lines.error(`Two nets are named "${name}".`);
      for (let pin = 0; pin < degree; pin++) {
        if (!lines.next() || lines.says("NetDegree"))
          throw lines.error(`A net announces ${degree} pins, but has ${pin}.`);
        parsePin(lines, nodes, names.length);
      }
      names.push(name);
    } else if (!lines.says("NumPins"))
      throw lines.error(`Expected "NetDegree", but found "${lines.words[0].slice(0, 60)}".`);
  }
  lines.checkCount("NumNets", declared, names.length);
  return names;
}

/** A node's name, and then perhaps a direction, and perhaps two offsets. */
function parsePin(lines: Lines, nodes: ReadonlyMap<string, Node>, net: number): void {
  const [name, letter] = lines.words;
  const node = nodes.get(name);
  if (node === undefined) throw lines.error(`There is no node "${name}".${suggest(name, nodes.keys())}`);
  const first = Object.hasOwn(DIRECTIONS, letter) ? 2 : 1;
  const [x, y] = lines.words.length > first ? [lines.number(first), lines.number(first + 1)] : [0, 0];
  lines.endsAfter(first + 2);
  node.pins.push({ net, direction: first === 2 ? DIRECTIONS[letter] : "inout", x, y });
}

export function parsePlacement(input: Input, nodes: ReadonlyMap<string, Node>, warn: Warn): void {
  const lines = new Lines(input, "pl");
  const unknownNames: string[] = [];
  while (lines.next()) {
    const [name] = lines.words;
    const [x, y] = [lines.number(1), lines.number(2)];
    const orientation = ORIENTATIONS.findIndex((other) => lines.says(other, 3));
    const flag = orientation < 0 ? 3 : 4;
    const isCover = lines.says("/FIXED_NI", flag);
    const isFixed = isCover || lines.says("/FIXED", flag);
    lines.endsAfter(isFixed ? flag + 1 : flag);
    const node = nodes.get(name);
    if (node?.spot !== undefined) throw lines.error(`"${name}" is placed twice.`);
    if (node === undefined) unknownNames.push(name);
    else {
      node.spot = { x, y, orientation: Math.max(orientation, 0) };
      node.isFixed ||= isFixed;
      node.isCover ||= isCover;
    }
  }
  const lost = [...nodes].find(([, node]) => node.isFixed && node.spot === undefined);
  if (lost !== undefined) throw lines.error(`The terminal "${lost[0]}" has no position. Is the file cut short?`);
  if (unknownNames.length > 0)
    warn(`${unknownNames.length} names, such as "${unknownNames[0]}", are not among the nodes, and are passed over.`, {
      file: input.name,
    });
}

export function parseRows(input: Input): Subrow[] {
  const lines = new Lines(input, "scl");
  const rows: Subrow[][] = [];
  let declared: number | undefined;
  while (lines.next()) {
    if (lines.says("NumRows")) declared = lines.count(1);
    else if (lines.says("CoreRow") && lines.says("Horizontal", 1)) rows.push(parseRow(lines));
    else throw lines.error(`Expected "CoreRow Horizontal", but found "${lines.words.join(" ").slice(0, 60)}".`);
  }
  lines.checkCount("NumRows", declared, rows.length);
  return rows.flat();
}

function parseRow(lines: Lines): Subrow[] {
  const runs: Pick<Subrow, "x" | "siteCount">[] = [];
  let [y, height, width, spacing, orientation] = [Number.NaN, 0, 0, 0, 0];
  while (lines.next() && !lines.says("End")) {
    if (lines.says("Coordinate")) y = lines.number(1);
    else if (lines.says("Height")) height = lines.number(1, 0);
    else if (lines.says("Sitewidth")) width = lines.number(1, 0);
    else if (lines.says("Sitespacing")) spacing = lines.number(1, 0);
    // Older files put a number here, which says nothing of how cells stand.
    else if (lines.says("Siteorient"))
      orientation = Math.max(
        ORIENTATIONS.findIndex((name) => lines.says(name, 1)),
        0,
      );
    else if (lines.says("SubrowOrigin") && lines.says("NumSites", 2))
      runs.push({ x: lines.number(1), siteCount: lines.count(3) });
    else if (!lines.says("Sitesymmetry"))
      throw lines.error(`"${lines.words.join(" ").slice(0, 60)}" is not a line of a row.`);
  }
  const pitch = spacing || width;
  if (!lines.says("End")) throw lines.error('The file ends where "End" should follow. Is it cut short?');
  if (Number.isNaN(y) || height === 0 || pitch === 0 || runs.length === 0 || orientation & TURNED)
    throw lines.error("A row needs a Coordinate, a Height, a Sitespacing and a SubrowOrigin, and cannot be turned.");
  if (runs.some(({ siteCount }) => siteCount > MAX_SITES_PER_ROW))
    throw lines.error(`A row can have up to ${MAX_SITES_PER_ROW} sites.`);
  return runs.map((run) => ({ ...run, y, height, pitch, orientation }));
}

/** Whether the file gives one net or node another weight than the rest. */
export function hasWeights(input: Input): boolean {
  const lines = new Lines(input, "wts");
  const weights = new Set<number>();
  while (lines.next()) weights.add(lines.number(1));
  return weights.size > 1;
}
