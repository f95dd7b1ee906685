import { definePlugin, defineTransform, InputError, type Stats, type TransformContext, Type } from "tauten";
import { type Fabric, smallestGrid } from "tauten/fpga";
import { apply, extract } from "../common/extract.ts";
import { Layout, LUT } from "../common/layout.ts";
import { Clustering } from "./clustering.ts";

/** Clustering looks at no position, so any grid will do until the right one is known. */
const ANY_GRID = { width: 3, height: 3 };

function run({ design, timer, random }: TransformContext, { tradeoff }: { tradeoff: number }): Stats {
  if (design.floorplan !== undefined) return { tried: 0, kept: 0, stopped: "kept the design's own packing" };
  const fabric = design.fabric as Fabric;
  const circuit = extract(timer, fabric.size ?? ANY_GRID);
  const unplaced = new Layout(circuit);
  const pads = unplaced.nodes().filter((node) => unplaced.kind[node] < LUT);
  const clustering = new Clustering(unplaced, tradeoff);
  let clusters = clustering.run(false);
  const layout = new Layout({ ...circuit, size: fabric.size ?? smallestGrid(fabric, clusters.length, pads.length) });
  const clusterTiles = [...layout.elementRoom.keys()].filter((tile) => layout.elementRoom[tile] > 0);
  const padSlots = [...layout.padRoom].flatMap((room, tile) => Array<number>(room).fill(tile));
  const isDense = clusters.length > clusterTiles.length;
  if (isDense) clusters = clustering.run(true);
  if (clusters.length > clusterTiles.length || pads.length > padSlots.length)
    throw new InputError(
      `The design needs ${clusters.length} clusters and ${pads.length} pads, but the grid of ${layout.width} × ${layout.height} ` +
        `has room for ${clusterTiles.length} and ${padSlots.length}. Give a larger one, or leave it to the architecture's auto_layout.`,
    );
  // A cluster is known by its tile, so each gets one. Chance gives annealing the start that it expects.
  random.shuffle(clusterTiles);
  random.shuffle(padSlots);
  for (const [index, members] of clusters.entries()) for (const node of members) layout.move(node, clusterTiles[index]);
  for (const [index, pad] of pads.entries()) layout.move(pad, padSlots[index]);
  apply(design, circuit, layout);
  const elementCount = circuit.nodes.length - pads.length;
  const stopped = isDense ? "filled clusters with unrelated elements, to fit the grid" : "packed related elements";
  return { tried: elementCount, kept: elementCount, width: layout.width, height: layout.height, stopped };
}

const fpgaPack = defineTransform({
  name: "fpga-pack",
  summary: "Packs LUTs and flip-flops into an FPGA's clusters, with critical connections inside them.",
  needs: ["fpga"],
  provides: ["packing"],
  accept: "always",
  options: Type.Object({
    tradeoff: Type.Number({
      default: 0.75,
      minimum: 0,
      maximum: 1,
      description: "How much of an element's attraction to a cluster comes from criticality, and not from shared nets.",
    }),
  }),
  run,
});

export default definePlugin({ name: "fpga-pack", transforms: [fpgaPack] });
