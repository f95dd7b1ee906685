import { getOrCreate } from "../../base/arrays.ts";
import type { Design } from "../../design/design.ts";
import { NONE } from "../../design/ids.ts";
import type { WireSource } from "../delay/wire-model.ts";
import type { Timer } from "../timer.ts";

/** The nets whose wires come from one source, and that source's figures. */
export interface WireShare {
  readonly source: WireSource;
  readonly nets: number;
  /** Their wire capacitance, as timed. */
  readonly totalFf: number;
  /** Of Steiner trees. */
  readonly ohmPerUm?: number;
  readonly ffPerUm?: number;
  /** Of a wire-load model, whose lengths have no unit. */
  readonly wireLoad?: string;
  readonly ohmPerLength?: number;
  readonly ffPerLength?: number;
}

/** The wire model that a design is timed with. `name` is the source that most nets use. */
export interface WireSummary {
  readonly name: WireSource;
  readonly sources: readonly WireShare[];
}

export function summarizeWires(timer: Timer): WireSummary {
  const { design, local, wireModel } = timer;
  const shares = new Map<WireSource, { nets: number; totalFf: number }>();
  timer.updateArrivals();
  for (const net of design.nets()) {
    const driver = design.driverOf(net);
    if (driver === NONE || design.pinCountOf(net) < 2) continue;
    const source = design.constraints.netLoadFf.has(net) ? "set_load" : (wireModel.sourceOf?.(net) ?? "plugin");
    const share = getOrCreate(shares, source, () => ({ nets: 0, totalFf: 0 }));
    share.nets++;
    share.totalFf += local.wireLoadFf(driver);
  }
  const sources = [...shares]
    .map(([source, share]) => ({ source, ...share, ...figuresOf(design, source) }))
    .sort((a, b) => b.nets - a.nets);
  return { name: sources[0]?.source ?? "none", sources };
}

function figuresOf({ wire, wireLoad, library }: Design, source: WireSource): Partial<WireShare> {
  if (source === "steiner") return { ohmPerUm: wire.ohmPerUm, ffPerUm: wire.ffPerUm };
  if (source !== "wire-load" || wireLoad === undefined) return {};
  const [name] = [...library.traits.wireLoads].find(([, other]) => other === wireLoad) ?? [];
  return { wireLoad: name, ohmPerLength: wireLoad.ohmPerLength, ffPerLength: wireLoad.ffPerLength };
}
