import type { Services } from "../../base/services.ts";
import { Design } from "../../design/token.ts";
import { VprWriter } from "../../formats/vpr/writer.ts";
import { clustersOf } from "../../physical/fpga-grid.ts";
import { fabricDelays } from "../../timing/delay/fabric-wires.ts";
import { definePlugin } from "../plugins/plugin.ts";
import { Loaded } from "./core-plugin.ts";

const writerOf = (services: Services): VprWriter =>
  new VprWriter(services.get(Design), services.get(Loaded).architecture);

/** What the core contributes for FPGAs. */
export const fpgaPlugin = definePlugin({
  name: "core-fpga",
  metrics: [
    {
      name: "luts",
      summary: "On an FPGA, the number of LUTs, without those that are only a wire to a flip-flop.",
      measure(services) {
        const design = services.get(Design);
        return design.fabric === undefined ? Number.NaN : design.total((cell) => Number(cell.isCombinational));
      },
    },
    {
      name: "clusters",
      summary: "On an FPGA, the number of clusters in use.",
      measure(services) {
        const design = services.get(Design);
        return design.fabric === undefined || design.floorplan === undefined ? Number.NaN : clustersOf(design).length;
      },
    },
  ],
  delayModels: [{ name: "fpga", create: () => fabricDelays }],
  formats: [
    { name: "net", extension: ".net", companions: ["blif"], write: (services) => writerOf(services).net() },
    {
      name: "place",
      extension: ".place",
      companions: ["net", "blif"],
      write: (services) => writerOf(services).place(),
    },
    { name: "arch", extension: ".xml", write: (services) => writerOf(services).arch() },
  ],
});
