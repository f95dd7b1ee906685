import { Limits } from "../../timing/limits.ts";
import { Timer } from "../../timing/timer.ts";
import { latenessPrice } from "./rates.ts";
import type { PriceTermDeclaration } from "./terms.ts";

/** The terms that every run has. */
export const standardTerms: readonly PriceTermDeclaration[] = [
  {
    name: "delay",
    summary: "Each path's delay, weighted by its Lagrange multiplier, and a penalty on slack near or below the worst.",
    create: () => ({
      ofRegion: (region, rates) => region.weightedDelayNs() + latenessPrice(rates, region.worstSlackNs()),
    }),
  },
  {
    name: "area",
    summary: "The area of the cells.",
    create: () => ({ ofCell: (cell, rates) => rates.areaNsPerUm2 * cell.areaUm2 }),
  },
  {
    name: "leakage",
    summary: "The leakage of the cells.",
    create: () => ({ ofCell: (cell, rates) => (rates.leakageNsPerUw ?? 0) * cell.leakageUw }),
  },
  {
    name: "wire",
    summary: "The length of the wires.",
    create(services) {
      const { design, local } = services.get(Timer);
      return {
        ofRegion({ drivers }, rates) {
          let wireFf = 0;
          for (let i = 0; i < drivers.length; i++) wireFf += local.wireLoadFf(drivers[i]);
          return (rates.wireNsPerUm * wireFf) / (design.wire.ffPerUm || Infinity);
        },
      };
    },
  },
  {
    name: "limits",
    summary: "How far nets exceed their slew, capacitance and fanout limits.",
    create(services) {
      const limits = services.get(Limits);
      return {
        ofRegion({ drivers }, rates) {
          let excess = 0;
          for (let i = 0; i < drivers.length; i++) excess += limits.excessOf(drivers[i]);
          return rates.excessNs * excess;
        },
      };
    },
  },
];
