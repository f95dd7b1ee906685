/** "tauten/physical": geometry, placement sites, the legaliser and Steiner trees. */
export type { DensityBins } from "../physical/density-bins.ts";
export { type CellPlacer, Legalizer, type LegalPosition } from "../physical/legalizer.ts";
export { centreOf, cornerDbu, placeAdded, placeAt, pointOf, resizeInPlace } from "../physical/place-added.ts";
export { medianOf, medianPoints } from "../physical/place-logic.ts";
export { boxOf, centroidOf, distanceUm, type Point, type Rectangle } from "../physical/point.ts";
export { rebuildTree, type TreePlan, type TreeStage } from "../physical/rebuild-tree.ts";
export type { SiteRow } from "../physical/site-index.ts";
export { SteinerTree } from "../physical/steiner-tree.ts";
export { SiteIndex } from "../physical/token.ts";
