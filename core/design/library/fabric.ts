/** An island-style FPGA: clusters of elements, each a LUT with a flip-flop, inside a ring of pads. */

/** In tiles, the ring of pads included. */
export interface GridSize {
  readonly width: number;
  readonly height: number;
}

/** None of these depends on load. */
export interface FabricDelays {
  readonly inputPadNs: number;
  readonly outputPadNs: number;
  /** From a cluster's input to a LUT's. */
  readonly intoClusterNs: number;
  /** From an element's output to its cluster's. */
  readonly outOfClusterNs: number;
  /** From an element's output to a LUT's input in the same cluster. */
  readonly withinClusterNs: number;
  /** From a LUT's input to its element's output. */
  readonly lutNs: number;
  /** From the clock's edge, at its pad, to an element's output. */
  readonly launchNs: number;
  /** The setup time of a flip-flop, counted after `lutNs` and against the clock's edge at its pad. */
  readonly captureNs: number;
}

/** Columns of hard blocks, at `startX` and every `repeatX` tiles from there. They hold no clusters. */
export interface HardColumns {
  readonly startX: number;
  readonly repeatX: number;
}

export interface Fabric {
  readonly lutSize: number;
  /** What a cluster may hold: elements, signals from outside, and clocks. */
  readonly clusterSize: number;
  readonly clusterInputs: number;
  readonly clusterClocks: number;
  readonly padsPerTile: number;
  readonly hardColumns: readonly HardColumns[];
  /** Width over height, if the architecture leaves it to VPR to choose the smallest grid that fits. */
  readonly aspectRatio: number | undefined;
  /** The grid, if the architecture, a delay table or a placement settles it. */
  readonly size: GridSize | undefined;
  readonly delays: FabricDelays;
  /** From one block's output pin to another's input pin, so many tiles away. */
  wireNs(dx: number, dy: number): number;
}

export type TileKind = "cluster" | "pads" | "nothing";

export function tileKind({ hardColumns }: Fabric, { width, height }: GridSize, x: number, y: number): TileKind {
  if (x < 0 || y < 0 || x >= width || y >= height) return "nothing";
  const edgeCount = Number(x === 0 || x === width - 1) + Number(y === 0 || y === height - 1);
  if (edgeCount > 0) return edgeCount === 1 ? "pads" : "nothing";
  return hardColumns.some(({ startX, repeatX }) => x >= startX && (x - startX) % repeatX === 0) ? "nothing" : "cluster";
}

/** The tiles of one kind, row by row. */
export function tilesOf(fabric: Fabric, size: GridSize, kind: TileKind): { x: number; y: number }[] {
  const tiles: { x: number; y: number }[] = [];
  for (let y = 0; y < size.height; y++)
    for (let x = 0; x < size.width; x++) if (tileKind(fabric, size, x, y) === kind) tiles.push({ x, y });
  return tiles;
}

/** The grid that VPR chooses for so many blocks, if the architecture lets it choose. */
export function smallestGrid(fabric: Fabric, clusterCount: number, padCount: number): GridSize {
  for (let width = 3; ; width++) {
    const size = { width, height: Math.round(width / (fabric.aspectRatio ?? 1)) };
    const hasPads = tilesOf(fabric, size, "pads").length * fabric.padsPerTile >= padCount;
    if (size.height >= 3 && hasPads && tilesOf(fabric, size, "cluster").length >= clusterCount) return size;
  }
}
