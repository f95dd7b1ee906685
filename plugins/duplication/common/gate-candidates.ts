import type { Candidate, CandidateEdit, Cell } from "tauten";
import type { Prices } from "tauten/optimize";

/** An edit must gain this share of its gate's price in area, so that near-ties do not churn the netlist. */
const MIN_GAIN = 0.1;

/** A tree with more leaves than this is left to buffering. */
export const MAX_PRICED_SINKS = 40;

/** An edit that copies, replaces or removes a gate of `cell`. It is priced with its gates sized and their trees rebuilt. */
export function gateCandidate(prices: Prices, cell: Cell, edit: CandidateEdit): Candidate {
  return { edits: [edit], minGainNs: MIN_GAIN * prices.rates.areaNsPerUm2 * cell.areaUm2, refine: "size-and-buffer" };
}
