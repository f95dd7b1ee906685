import { type DesignFiles, isNetwork } from "../../formats/design-files.ts";
import { withoutPrefix } from "../plugins/catalog.ts";
import type { Registry } from "../plugins/registry.ts";
import { allSteps, type Step } from "../run/steps.ts";
import type { Located } from "./document.ts";

const VPR_FORMATS = ["net", "place", "arch"];

/** The formats to write: those that the config names, or else those that suit the design and what the flow makes of it. */
export function outputsOf(
  written: readonly Located<string>[] | undefined,
  design: DesignFiles,
  flow: readonly Step[],
  { formats, transforms }: Registry,
): string[] {
  const provided = allSteps(flow).flatMap((step) =>
    step.kind === "use" ? (transforms.get(step.use).provides ?? []) : [],
  );
  const getsFloorplan = provided.includes("floorplan");
  const hasDef = design.def !== undefined || (getsFloorplan && design.bookshelf === undefined);
  const isPacked = design.net !== undefined || provided.includes("packing");
  const nameOf = (output: Located<string>): string =>
    formats.get(formats.meant(output.value, output.isBuiltIn), output.place).name;
  for (const output of written ?? []) {
    const name = nameOf(output);
    const builtIn = formats.isBuiltIn(name) ? withoutPrefix(name) : "";
    if (formats.get(name).write === undefined) throw output.error(`The format "${output.value}" cannot be written.`);
    if (VPR_FORMATS.includes(builtIn) && !isPacked)
      throw output.error(
        `A ${output.value} file can be written only for an FPGA design that is packed, or gets packed by the flow.`,
      );
    if (builtIn === "def" && !hasDef)
      throw output.error(
        "A DEF can be written only for a design that is read from one, or gets a floorplan from the flow.",
      );
  }
  const suited = [
    ...(hasDef ? ["def"] : []),
    design.hgr !== undefined
      ? "part"
      : design.bookshelf !== undefined
        ? "bookshelf"
        : isNetwork(design)
          ? "blif"
          : "verilog",
    ...(design.hgr === undefined && provided.includes("partition") ? ["part", "blocks"] : []),
    ...(provided.includes("retiming") ? ["retiming"] : []),
    ...(design.def === undefined ? [] : ["changes"]),
    ...(design.spef ? ["spef"] : []),
    ...(isPacked ? VPR_FORMATS : []),
  ];
  const names = written?.map(nameOf) ?? suited.map((name) => formats.meant(name, true));
  const companionsOf = (name: string): string[] =>
    (formats.get(name).companions ?? []).map((other) => formats.meant(other, formats.isBuiltIn(name)));
  return [...new Set(names.flatMap((name) => [name, ...companionsOf(name)]))];
}
