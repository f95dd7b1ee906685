import { basename } from "node:path";
import { Design } from "../../design/design.ts";
import type { NetId } from "../../design/ids.ts";
import { Library } from "../../design/library/library.ts";
import { blankCell, UNTIMED, untimedPin } from "../build-library.ts";
import type { Input } from "../input.ts";
import { parseHmetis, parseSigda } from "./parsers.ts";
import { MAX_COUNT, Rows } from "./rows.ts";

/**
 * Reads hMETIS or SIGDA, whichever the first line shows. Each vertex becomes an instance whose area is its weight.
 * The files give no directions, so every pin is an input, and nothing is timed.
 */
export function readHypergraph(input: Input): Design {
  const rows = new Rows(input);
  rows.expect("its header", 3);
  const isSigda = rows.words.length === 1 && rows.words[0] === "0";
  const file = isSigda ? parseSigda(rows) : parseHmetis(rows);
  const library = new Library(UNTIMED);
  const design = new Design(basename(input.name).replace(/\.(hgr|netD?)(\.gz)?$/i, ""), library);
  const netsOf = Array.from({ length: file.vertexCount }, (): NetId[] => []);
  for (const [index, vertices] of file.nets.entries()) {
    const net = design.addNet(`n${index + 1}`);
    if ((file.netWeights[index] ?? 1) !== 1) design.netWeights.set(net, file.netWeights[index]);
    for (const vertex of vertices) if (netsOf[vertex].at(-1) !== net) netsOf[vertex].push(net);
  }
  for (const [vertex, nets] of netsOf.entries()) {
    const areaUm2 = file.vertexWeights[vertex] ?? 1;
    const name = `pins${nets.length}_weight${areaUm2}`;
    const pins = () => nets.map((_, index) => untimedPin(`p${index}`, "input"));
    const cell = library.find(name) ?? library.add({ ...blankCell(name, pins(), []), areaUm2 });
    const instance = design.addInstance(cell, file.nameOf(vertex));
    for (const [index, net] of nets.entries()) design.connect(design.pinOf(instance, index), net);
  }
  return design;
}

/** Reads an hMETIS fix file: a line for each vertex, with its block, or −1 if it is free. */
export function readFixedBlocks(input: Input, design: Design): void {
  const rows = new Rows(input);
  const instances = design.instances();
  for (const [index, instance] of instances.entries()) {
    rows.expect(`the block of vertex ${index + 1}`, 1);
    const block = rows.integer(0, "a block", -1, MAX_COUNT);
    if (block >= 0) design.fixedBlocks.set(instance, block);
  }
  rows.expectEnd(`the blocks of the ${instances.length} vertices`);
}
