import { counted } from "../experiment/statistics/summary.ts";
import type { WireShare, WireSummary } from "../timing/inspect/wires.ts";
import { formatNumber } from "./format.ts";

function describe({ source, ohmPerUm, ffPerUm, wireLoad, ohmPerLength, ffPerLength }: WireShare): string {
  const [ohm, fF] = [ohmPerUm ?? ohmPerLength, ffPerUm ?? ffPerLength].map((value) => formatNumber(value));
  return {
    spef: "SPEF",
    steiner: `Steiner trees at ${ohm} Ω/µm and ${fF} fF/µm`,
    "wire-load": `the wire load "${wireLoad}" at ${ohm} Ω and ${fF} fF for each unit of length`,
    set_load: "set_load",
    fpga: "the FPGA's delays by distance",
    plugin: "a plugin's model",
    none: "none (ideal wires)",
  }[source];
}

/** The wire model in one line. */
export function formatWires({ sources }: WireSummary): string {
  const parts = sources.map((share) => {
    const total =
      share.source === "none" || share.source === "fpga" ? "" : `, ${formatNumber(share.totalFf)} fF in all`;
    return `${describe(share)} on ${counted(share.nets, "net")}${total}`;
  });
  return parts.join("; ") || "none";
}
