import { quoted } from "../logic/lines.ts";
import { MAX_COUNT, type Rows } from "./rows.ts";

const MAX_WEIGHT = 2 ** 31 - 1;

/** A hypergraph as a file has it. Vertices count from 0. */
export interface HypergraphFile {
  readonly vertexCount: number;
  readonly nets: readonly (readonly number[])[];
  /** Empty if all are 1. */
  readonly netWeights: readonly number[];
  readonly vertexWeights: readonly number[];
  nameOf(vertex: number): string;
}

/** `rows` stands at the header: nets, vertices, and a code whose digits say that vertices and nets have weights. */
export function parseHmetis(rows: Rows): HypergraphFile {
  const netCount = rows.integer(0, "the number of nets", 0, MAX_COUNT);
  const vertexCount = rows.integer(1, "the number of vertices", 1, MAX_COUNT);
  const code = rows.words[2] ?? "0";
  if (!/^0*[01]?[01]$/.test(code)) throw rows.error(`The format code is ${quoted(code)}. It must be 0, 1, 10 or 11.`);
  const [hasNetWeights, hasVertexWeights] = [Number(code) % 10 === 1, Number(code) >= 10];
  const nets: number[][] = [];
  const netWeights: number[] = [];
  const vertexWeights: number[] = [];
  while (nets.length < netCount) {
    rows.expect(`net ${nets.length + 1} of ${netCount}`);
    if (hasNetWeights) netWeights.push(rows.integer(0, "a net's weight", 0, MAX_WEIGHT));
    const vertices: number[] = [];
    for (let index = Number(hasNetWeights); index < rows.words.length; index++)
      vertices.push(rows.integer(index, "a vertex", 1, vertexCount) - 1);
    nets.push(vertices);
  }
  while (hasVertexWeights && vertexWeights.length < vertexCount) {
    rows.expect(`the weight of vertex ${vertexWeights.length + 1}`, 1);
    vertexWeights.push(rows.integer(0, "a vertex's weight", 0, MAX_WEIGHT));
  }
  rows.expectEnd(`the ${netCount} nets${hasVertexWeights ? ` and ${vertexCount} weights` : ""} that it announces`);
  return { vertexCount, nets, netWeights, vertexWeights, nameOf: (vertex) => `v${vertex + 1}` };
}

/** `rows` stands at the first of five lines of header. Cells `a0`… come first in vertex order, and then pads `p1`…. */
export function parseSigda(rows: Rows): HypergraphFile {
  const headerLine = (what: string, least: number, most: number): number => {
    rows.expect(what, 1);
    return rows.integer(0, what, least, most);
  };
  const pinCount = headerLine("the number of pins", 0, 4 * MAX_COUNT);
  const netCount = headerLine("the number of nets", 0, MAX_COUNT);
  const vertexCount = headerLine("the number of modules", 1, MAX_COUNT);
  const lastCell = headerLine("the pad offset", -1, vertexCount - 1);
  const nameOf = (vertex: number): string => (vertex <= lastCell ? `a${vertex}` : `p${vertex - lastCell}`);
  const nets: number[][] = [];
  for (let pin = 1; pin <= pinCount; pin++) {
    rows.expect(`pin ${pin} of ${pinCount}`, 4);
    const [name, mark] = rows.words;
    const vertex = Number(name.slice(1)) + (name[0] === "p" ? lastCell : 0);
    if (!(Number.isInteger(vertex) && vertex >= 0 && vertex < vertexCount) || nameOf(vertex) !== name)
      throw rows.error(
        `There is no module ${quoted(name)}. The header announces ${lastCell + 1} cells from a0, and ${vertexCount - lastCell - 1} pads from p1.`,
      );
    if (mark === "s") nets.push([vertex]);
    else if (mark === "l" && nets.length > 0) nets[nets.length - 1].push(vertex);
    else throw rows.error(`Expected "s", which starts a net, or "l", which continues one, after ${quoted(name)}.`);
  }
  if (nets.length !== netCount) throw rows.error(`It announces ${netCount} nets, but has ${nets.length}.`);
  rows.expectEnd(`the ${pinCount} pins that it announces`);
  return { vertexCount, nets, netWeights: [], vertexWeights: [], nameOf };
}
