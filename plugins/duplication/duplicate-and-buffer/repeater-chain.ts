/** §V-B: the repeaters along one edge of a tree. */
import type { WireRc } from "tauten/design";
import { distanceUm, type Point } from "tauten/physical";
import { NS_PER_OHM_FF } from "tauten/timing";
import { between } from "../../kit/geometry.ts";
import { penalizedDelayNs, wireDelayNs } from "../../kit/linear-gate.ts";
import type { LinearRepeater } from "../../kit/linear-repeaters.ts";
import { type Front, type Fronts, insert, slotFor, thin } from "./front.ts";

export interface Technology {
  readonly wire: WireRc;
  readonly repeaters: readonly LinearRepeater[];
  /** The repeater whose resistance and capacitance space the sites: the second smallest inverter. */
  readonly referenceRepeater: Pick<LinearRepeater, "nsPerFf" | "inputFf">;
  /** The most solutions that a front keeps. With ∞, only those that are dominated are dropped. */
  readonly solutions: number;
  /** The load that costs as much as a square micron of repeater. The paper's is zero. */
  readonly ffPerUm2: number;
}

export function secondSmallestInverter(repeaters: readonly LinearRepeater[]): LinearRepeater | undefined {
  const inverters = repeaters
    .filter(({ inverts }) => inverts)
    .sort((a, b) => a.areaUm2 - b.areaUm2 || a.inputFf - b.inputFf);
  return inverters[1] ?? inverters[0] ?? repeaters[0];
}

/** Bakoglu's number of repeaters, as the paper prints it: ⌊√(RwCw / RbCb)⌋. */
export function siteCount(
  lengthUm: number,
  { wire, referenceRepeater }: Pick<Technology, "wire" | "referenceRepeater">,
): number {
  const gateNs = referenceRepeater.nsPerFf * referenceRepeater.inputFf;
  return gateNs > 0 ? Math.floor(lengthUm * Math.sqrt((wire.ohmPerUm * NS_PER_OHM_FF * wire.ffPerUm) / gateNs)) : 0;
}

/** Carries solutions from `end` back to `start`. Besides the even sites there is one at `start`, to cut the edge off. */
export function chain(fronts: Fronts, end: Point, start: Point, technology: Technology): Fronts {
  const lengthUm = distanceUm(end, start);
  const steps = siteCount(lengthUm, technology) + 1;
  let reached = fronts;
  for (let step = 1; step <= steps; step++) {
    const wired = reached.map((front) => behindWire(front, lengthUm / steps, technology.wire));
    reached = withRepeaters(
      wired,
      wired.map((front) => front.slice()),
      between(end, start, step / steps),
      technology,
    );
  }
  return reached;
}

function behindWire(front: Front, lengthUm: number, wire: WireRc): Front {
  if (lengthUm === 0) return front;
  const wireFf = lengthUm * wire.ffPerUm;
  const result: Front = [];
  for (const { requiredNs: belowNs, loadFf, areaUm2, sink, repeater, at, first, second } of front) {
    const requiredNs = belowNs - wireDelayNs(wire, lengthUm, loadFf);
    if (result.length === 0 || requiredNs > result[result.length - 1].requiredNs)
      result.push({ requiredNs, loadFf: loadFf + wireFf, areaUm2, sink, repeater, at, first, second });
  }
  return result;
}

/** Adds to `into` each repeater at a site, before each of the `driven` solutions, and thins the result. */
export function withRepeaters(driven: Fronts, into: Fronts, at: Point, technology: Technology): Fronts {
  const { repeaters, ffPerUm2, solutions } = technology;
  for (let repeater = 0; repeater < repeaters.length; repeater++) {
    const gate = repeaters[repeater];
    for (let polarity = 0; polarity < 2; polarity++) {
      const front = into[gate.inverts ? 1 - polarity : polarity];
      for (const first of driven[polarity]) {
        const requiredNs = first.requiredNs - penalizedDelayNs(gate, first.loadFf);
        const areaUm2 = first.areaUm2 + gate.areaUm2;
        const slot = slotFor(front, gate.inputFf + ffPerUm2 * areaUm2, requiredNs, ffPerUm2);
        if (slot >= 0)
          insert(front, slot, {
            requiredNs,
            loadFf: gate.inputFf,
            areaUm2,
            sink: -1,
            repeater,
            at,
            first,
            second: undefined,
          });
      }
    }
  }
  return into.map((front) => thin(front, solutions, ffPerUm2));
}
