import type { Design } from "../../design/design.ts";
import type { Cell } from "../../design/library/cell.ts";

/** What things other than delay cost, each in nanoseconds of period that it is worth giving up to save one unit. */
export interface Rates {
  readonly areaNsPerUm2: number;
  readonly leakageNsPerUw?: number;
  readonly wireNsPerUm: number;
  /** For a net that is at twice one of its electrical limits. */
  readonly excessNs: number;
  /** For each nanosecond by which a move leaves slack below `slackFloorNs`. It stops overshoots that λ cannot foresee. */
  readonly lateness: number;
  readonly slackFloorNs: number;
}

/** What a move pays for leaving `slackNs`. */
export function latenessPrice({ lateness, slackFloorNs }: Rates, slackNs: number): number {
  return lateness * Math.max(slackFloorNs - slackNs, 0);
}

/** What a cell costs in area and leakage alone. `Prices.ofCell` has the terms of plugins too. */
export function cellPrice({ areaNsPerUm2, leakageNsPerUw = 0 }: Rates, { areaUm2, leakageUw }: Cell): number {
  return areaNsPerUm2 * areaUm2 + leakageNsPerUw * leakageUw;
}

/** Wire as long as an average cell's side costs this share of that cell. */
const WIRE_SHARE = 0.03;
/** A net at twice a limit costs as much as this many average cells. */
const EXCESS_CELLS = 50;

function isGate(cell: Cell): boolean {
  return cell.arcs.length > 0 && !cell.isMacro;
}

/** The number of gates and registers, and at least one. */
export function gateCountOf(design: Design): number {
  return design.total((cell) => Number(isGate(cell))) || 1;
}

/** Rates that scale with the design's own cells, given the price of an average one. */
export function ratesOf(
  design: Design,
  {
    cellNs,
    excessNs = EXCESS_CELLS * cellNs,
    lateness,
    slackFloorNs,
  }: { readonly cellNs: number } & Pick<Rates, "lateness" | "slackFloorNs"> & Partial<Pick<Rates, "excessNs">>,
): Rates {
  const cellAreaUm2 = design.total((cell) => (isGate(cell) ? cell.areaUm2 : 0)) / gateCountOf(design) || 1;
  return {
    areaNsPerUm2: cellNs / cellAreaUm2,
    leakageNsPerUw: 0,
    wireNsPerUm: (WIRE_SHARE * cellNs) / Math.sqrt(cellAreaUm2),
    excessNs,
    lateness,
    slackFloorNs,
  };
}
