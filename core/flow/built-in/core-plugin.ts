import { type Services, token } from "../../base/services.ts";
import { Baseline } from "../../design/history/baseline.ts";
import { Design } from "../../design/token.ts";
import { BookshelfWriter } from "../../formats/bookshelf/writer.ts";
import { writeChanges } from "../../formats/changes-writer.ts";
import { blankDef, writeDef } from "../../formats/lef-def/def-writer.ts";
import type { LoadedDesign } from "../../formats/load-design.ts";
import { writeBlif } from "../../formats/logic/blif-writer.ts";
import { writeBlocks, writePart } from "../../formats/partition-writer.ts";
import { writeRetimings } from "../../formats/retimings.ts";
import { writeSpef } from "../../formats/spef/writer.ts";
import { writeVerilog } from "../../formats/verilog/writer.ts";
import { Ledger, MoveLedger } from "../../optimize/move-ledger.ts";
import { LagrangianPrices } from "../../optimize/price/lagrangian-prices.ts";
import { Prices } from "../../optimize/price/prices.ts";
import { standardTerms } from "../../optimize/price/standard-terms.ts";
import { PricedTrial } from "../../optimize/trial/priced-trial.ts";
import { Trial } from "../../optimize/trial/trial.ts";
import { gridWirelength } from "../../physical/fpga-grid.ts";
import { Legalizer } from "../../physical/legalizer.ts";
import { RowLegalizer } from "../../physical/row-legalizer.ts";
import { SiteIndex as SiteIndexClass } from "../../physical/site-index.ts";
import { SiteIndex } from "../../physical/token.ts";
import { measureWireHeat } from "../../power/heat.ts";
import { measurePower } from "../../power/power.ts";
import { WireModel } from "../../timing/delay/wire-model.ts";
import { defaultWireModel } from "../../timing/delay/wire-models.ts";
import { ElectricalLimits } from "../../timing/electrical-limits.ts";
import { IncrementalTimer } from "../../timing/incremental-timer.ts";
import { Limits } from "../../timing/limits.ts";
import { Timer } from "../../timing/timer.ts";
import { definePlugin, defineService, type Metric } from "../plugins/plugin.ts";

export const Loaded = token<LoadedDesign>("LoadedDesign");

export const AsRead = token<Baseline>("AsRead");

const BOOKSHELF_PARTS = ["nodes", "nets", "pl", "scl"] as const;

const lateness = (slackNs: number): number => Math.max(-slackNs, 0);

const metrics: Metric[] = [
  {
    name: "period",
    key: "periodNs",
    summary:
      "The fastest clock's period minus the worst slack. As an objective, it counts only until the clock is met.",
    measure: (services) => services.get(Timer).periodNs,
    cost: (periodNs, services) => Math.max(periodNs, services.get(Timer).clockPeriodNs),
  },
  {
    name: "logicPeriod",
    key: "period",
    summary: "For a design without a Liberty library, the period in its delay model's own units.",
    measure: (services) => services.get(Timer).logicPeriod,
  },
  {
    name: "worstSlack",
    key: "worstSlackNs",
    summary: "The worst setup slack.",
    measure: (services) => services.get(Timer).worstSlackNs,
    cost: (slackNs) => -slackNs,
  },
  {
    name: "tns",
    key: "tnsNs",
    summary: "The sum of the endpoints' negative setup slacks.",
    measure: (services) => services.get(Timer).tnsNs,
    cost: lateness,
  },
  {
    name: "hold",
    key: "worstHoldSlackNs",
    summary: "The worst hold slack. As an objective, it counts only while negative.",
    measure: (services) => services.get(Timer).worstHoldSlackNs,
    cost: lateness,
  },
  {
    name: "area",
    key: "areaUm2",
    summary: "The area of all cells but fillers.",
    measure: (services) => services.get(Design).areaUm2,
  },
  {
    name: "leakage",
    key: "leakageUw",
    summary: "The leakage of all cells.",
    measure: (services) => services.get(Design).total((cell) => cell.leakageUw),
  },
  {
    name: "wirelength",
    key: "hpwlUm",
    summary: "The sum of the nets' half-perimeter lengths. On an FPGA it is in tiles, without clocks and constants.",
    measure(services) {
      const design = services.get(Design);
      if (design.floorplan === undefined) return Number.NaN;
      return design.fabric === undefined ? design.wirelengthUm : gridWirelength(design);
    },
  },
  {
    name: "density",
    key: "peakDensity",
    summary: "How full the fullest square of ten rows is, without fillers.",
    measure: (services) => services.get(SiteIndex).peakDensity,
  },
  {
    name: "cut",
    summary: "The total weight of the nets that reach more than one block of a partition.",
    measure: (services) => services.get(Design).cut,
  },
  { name: "cells", summary: "The number of instances.", measure: (services) => services.get(Design).total(() => 1) },
  {
    name: "violations",
    summary: "The number of slew, capacitance and fanout limits that data nets exceed.",
    measure: (services) => services.get(Limits).violations().length,
  },
  {
    name: "power",
    key: "powerUw",
    summary: "Leakage, switching and internal power together.",
    measure: (services) => measurePower(services.get(Timer)).totalUw,
    isCostly: true,
  },
  {
    name: "wirePower",
    key: "wirePowerUw",
    summary: "The power that charges the wires of data nets.",
    measure: (services) => measureWireHeat(services.get(Timer)).wirePowerUw,
    isCostly: true,
  },
  {
    name: "heating",
    key: "heatingUw",
    summary: "The heat of the hottest data net: the power that charges its wire and pins.",
    measure: (services) => measureWireHeat(services.get(Timer)).heatingUw,
    isCostly: true,
  },
];

/** What the core itself contributes, through the same declarations as any plugin. */
export const corePlugin = definePlugin({
  name: "core",
  services: [
    defineService({ token: Design, create: (services) => services.get(Loaded).design }),
    defineService({ token: AsRead, create: (services) => new Baseline(services.get(Design)) }),
    defineService({ token: WireModel, create: (services) => defaultWireModel(services.get(Design)) }),
    defineService({ token: Timer, useClass: IncrementalTimer }),
    defineService({ token: Limits, useClass: ElectricalLimits }),
    defineService({ token: Prices, useClass: LagrangianPrices }),
    defineService({ token: SiteIndex, useClass: SiteIndexClass }),
    defineService({ token: Legalizer, useClass: RowLegalizer }),
    defineService({ token: Trial, create: (services) => new PricedTrial(services) }),
    defineService({ token: MoveLedger, useClass: Ledger }),
  ],
  priceTerms: standardTerms,
  metrics,
  // The logic-level models are straight lines, which the library holds as tables from the time that it is read.
  delayModels: ["nldm", "linear", "unit", "unit-fanout"].map((name) => ({ name, create: (_, standard) => standard })),
  formats: [
    {
      name: "def",
      extension: ".def",
      write(services) {
        const { design, defSource } = services.get(Loaded);
        return writeDef(defSource ?? blankDef(design));
      },
    },
    { name: "changes", stem: "changes", extension: ".tcl", write: (services) => writeChanges(services.get(AsRead)) },
    { name: "verilog", extension: ".v", write: (services) => writeVerilog(services.get(Design)) },
    { name: "blif", extension: ".blif", write: (services) => writeBlif(services.get(Design)) },
    { name: "spef", extension: ".spef", write: (services) => writeSpef(services.get(Design), services.get(WireModel)) },
    { name: "part", extension: ".part", write: (services) => writePart(services.get(Design)) },
    {
      name: "blocks",
      extension: ".blocks.json",
      write: (services) => writeBlocks(services.get(Design), services.get(Loaded).isNetwork === true),
    },
    {
      name: "retiming",
      extension: ".retiming.json",
      write: (services) => writeRetimings(services.get(Design), services.get(Loaded).isNetwork === true),
    },
    {
      name: "bookshelf",
      extension: ".aux",
      companions: BOOKSHELF_PARTS,
      write: (services) => new BookshelfWriter(services.get(Design)).aux(),
    },
    ...BOOKSHELF_PARTS.map((name) => ({
      name,
      extension: `.${name}`,
      write: (services: Services) => new BookshelfWriter(services.get(Design))[name](),
    })),
  ],
});
