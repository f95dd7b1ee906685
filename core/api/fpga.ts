/** "tauten/fpga": the FPGA fabric and its grid of tiles. */
export {
  type Fabric,
  type FabricDelays,
  type GridSize,
  type HardColumns,
  smallestGrid,
  type TileKind,
  tileKind,
} from "../design/library/fabric.ts";
export {
  clockNetOf,
  elementsOf,
  gridFloorplan,
  gridSizeOf,
  inputPinsOf,
  type LogicElement,
  outputNetOf,
  padsOf,
} from "../physical/fpga-grid.ts";
