import { basename, dirname, extname, resolve } from "node:path";
import { getOrCreate } from "../../base/arrays.ts";
import { InputError, type Place, type Warn } from "../../base/errors.ts";
import { Design } from "../../design/design.ts";
import { boxAroundRows, FIXED, type Floorplan, PLACED } from "../../design/layout/floorplan.ts";
import type { Cell } from "../../design/library/cell.ts";
import { Library } from "../../design/library/library.ts";
import { blankCell, UNTIMED, untimedPin } from "../build-library.ts";
import type { Input } from "../input.ts";
import { Lines, MAX_COORDINATE } from "./lines.ts";
import { hasWeights, type Node, parseNets, parseNodes, parsePlacement, parseRows, type Subrow } from "./parser.ts";

type ReadFile = (path: string, namedAt?: Place) => Input;

const NEEDED = [".nodes", ".nets", ".pl", ".scl"];
/** A movable node higher than this many rows is a macro. */
const MOST_ROWS_HIGH = 4;
const PIN_ORDER = { input: 0, output: 1, inout: 2 };

/** Reads the files that an `.aux` file lists. Their unit of length, which has no name, is taken for a micron. */
export function readBookshelf(auxPath: string, read: ReadFile, warn: Warn): Design {
  const inputs = readListed(auxPath, read, warn);
  const [nodesInput, netsInput, placementInput, rowsInput] = NEEDED.map((extension) => inputs.get(extension) as Input);
  const nodes = parseNodes(nodesInput);
  const netNames = parseNets(netsInput, nodes);
  parsePlacement(placementInput, nodes, warn);
  const subrows = parseRows(rowsInput);
  if (subrows.length === 0) throw new InputError("It has no rows.", { file: rowsInput.name });
  const origin = isFromCorner([...nodes.values()]) ? 0 : 0.5;
  if (origin === 0) {
    warn(
      "Pin offsets fit their nodes only if they count from the lower left corner, not the centre, and are read so.",
      {
        file: netsInput.name,
      },
    );
  }

  const library = new Library(UNTIMED);
  const cellOf = cellMaker(library, origin, subrows[0].height);
  const cells = [...nodes.values()].map(cellOf);
  const design = new Design(basename(auxPath).replace(/\.aux(\.gz)?$/i, ""), library);
  design.setFloorplan(floorplanOf(subrows, [...nodes.values()], auxPath));
  const named = netNames.map((name) => (name === undefined ? undefined : design.addNet(name)));
  const nets = named.map((net) => net ?? design.addNet());
  const isPlaced = hasPlacement([...nodes.values()]);
  for (const [index, [name, { pins, spot, isFixed }]] of [...nodes].entries()) {
    const instance = design.addInstance(cells[index], name);
    for (const [pin, { net }] of pins.entries()) design.connect(design.pinOf(instance, pin), nets[net]);
    if (spot === undefined || !(isFixed || isPlaced)) continue;
    const [xDbu, yDbu] = [spot.x, spot.y].map((length) => Math.round(length * design.dbuPerUm));
    design.move(instance, { xDbu, yDbu, orientation: spot.orientation }, isFixed ? FIXED : PLACED);
  }
  return design;
}

/** A file may be gzipped under its name plus `.gz`. If neither can be read, it is the listed name that is at fault. */
function readPlainOrPacked(path: string, read: ReadFile, namedAt: Place): Input {
  try {
    return read(path, namedAt);
  } catch (error) {
    // A fault within a file has that file for its place.
    const isMissing = (fault: unknown): boolean => fault instanceof InputError && fault.place === namedAt;
    if (!isMissing(error)) throw error;
    try {
      return read(`${path}.gz`, namedAt);
    } catch (other) {
      throw isMissing(other) ? error : other;
    }
  }
}

/** By extension. */
function readListed(auxPath: string, read: ReadFile, warn: Warn): Map<string, Input> {
  const lines = new Lines(read(auxPath));
  if (!lines.next() || !lines.says("RowBasedPlacement"))
    throw lines.error('Expected "RowBasedPlacement :" and a list of files.');
  const inputs = new Map<string, Input>();
  for (const name of lines.words.slice(1)) {
    const extension = extname(name.replace(/\.gz$/, ""));
    const path = resolve(dirname(auxPath), name);
    if (inputs.has(extension)) throw lines.error(`It lists two ${extension} files.`);
    if (NEEDED.includes(extension) || extension === ".wts")
      inputs.set(extension, readPlainOrPacked(path, read, lines.place));
    else warn(`"${name}" is passed over.`, lines.place);
  }
  const missing = NEEDED.find((extension) => !inputs.has(extension));
  if (missing !== undefined) throw lines.error(`It lists no ${missing} file.`);
  const weights = inputs.get(".wts");
  if (weights !== undefined && hasWeights(weights)) warn("Weights are passed over.", { file: weights.name });
  return inputs;
}

/** The format counts offsets from a node's centre, but IBM-PLACE 2.0 counts them from its corner. */
function isFromCorner(nodes: readonly Node[]): boolean {
  const liesInside = (origin: number): boolean =>
    nodes.every(({ width, height, pins }) =>
      pins.every(
        ({ x, y }) =>
          Math.abs(x + (origin - 0.5) * width) <= width / 2 && Math.abs(y + (origin - 0.5) * height) <= height / 2,
      ),
    );
  return !liesInside(0.5) && liesInside(0);
}

/** The files of a problem that is yet to be placed put every movable node on one point. */
function hasPlacement(nodes: readonly Node[]): boolean {
  const spots = nodes.flatMap(({ isFixed, spot }) => (isFixed ? [] : (spot ?? [])));
  return spots.length === 1 || spots.some(({ x, y }) => x !== spots[0].x || y !== spots[0].y);
}

/** Nodes of one size with the same pins share a cell. Each node's pins are sorted as its cell's are. */
function cellMaker(library: Library, origin: number, rowHeight: number): (node: Node) => Cell {
  const cells = new Map<string, Cell>();
  return ({ width, height, pins, isFixed, isCover }) => {
    pins.sort((a, b) => PIN_ORDER[a.direction] - PIN_ORDER[b.direction] || a.x - b.x || a.y - b.y);
    const rowsHigh = height / rowHeight;
    const isMacro = isFixed || !Number.isInteger(rowsHigh) || rowsHigh > MOST_ROWS_HIGH;
    const key = [width, height, isMacro, isCover, ...pins.flatMap(({ direction, x, y }) => [direction, x, y])].join();
    return getOrCreate(cells, key, () => {
      const cellPins = pins.map(({ direction, x, y }, index) => ({
        ...untimedPin(`p${index}`, direction),
        xUm: x + origin * width,
        yUm: y + origin * height,
      }));
      const outline = { widthUm: width, heightUm: height, areaUm2: width * height, isMacro, isCover };
      return library.add({ ...blankCell(`shape${cells.size}`, cellPins, []), ...outline });
    });
  };
}

/** A database unit is the largest of 1, 0.1, 0.01 and 0.001 in which rows, sizes and fixed positions are whole. */
function floorplanOf(subrows: readonly Subrow[], nodes: readonly Node[], file: string): Floorplan {
  const exact = [
    ...subrows.flatMap(({ x, y, height, pitch, siteCount }) => [x, y, height, pitch, x + pitch * siteCount]),
    ...nodes.flatMap(({ width, height, isFixed, spot }) =>
      isFixed && spot ? [width, height, spot.x, spot.y] : [width, height],
    ),
  ];
  const isWhole = (value: number): boolean => Math.abs(value - Math.round(value)) < 1e-6;
  const dbuPerUm = [1, 10, 100].find((scale) => exact.every((length) => isWhole(length * scale))) ?? 1000;
  const isFar = (length = 0): boolean => Math.abs(length) * dbuPerUm > MAX_COORDINATE;
  if (exact.some((length) => isFar(length)) || nodes.some(({ spot }) => isFar(spot?.x) || isFar(spot?.y)))
    throw new InputError(`A coordinate is beyond the limit of ±${MAX_COORDINATE / dbuPerUm}.`, { file });
  const rows = subrows.map(({ x, y, height, pitch, siteCount, orientation }) => {
    const [xDbu, yDbu, heightDbu, pitchDbu] = [x, y, height, pitch].map((length) => Math.round(length * dbuPerUm));
    if (heightDbu === 0 || pitchDbu === 0)
      throw new InputError("A row's sites are smaller than the limit of 0.001.", { file });
    return { site: "core", xDbu, yDbu, orientation, siteCount, pitchDbu, heightDbu };
  });
  return { dbuPerUm, die: boxAroundRows(rows), rows, blockages: [], portSpots: [] };
}
