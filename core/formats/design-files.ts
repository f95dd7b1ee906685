import { InputError } from "../base/errors.ts";
import type { WireRc } from "../design/layout/floorplan.ts";

/** The default delay per fanout: the d of Chen and Tsui's example. */
const DEFAULT_FANOUT_DELAY = 0.2;

/** The `design` section of a config, with its paths resolved. */
export interface DesignFiles {
  readonly liberty?: readonly string[];
  readonly genlib?: readonly string[];
  readonly lef?: readonly string[];
  readonly def?: string;
  readonly verilog?: readonly string[];
  readonly blif?: string;
  readonly bench?: string;
  /** A netlist in a format that a plugin reads. */
  readonly netlist?: string;
  readonly bookshelf?: string;
  readonly hgr?: string;
  readonly fix?: string;
  readonly top?: string;
  readonly arch?: string;
  readonly net?: string;
  readonly place?: string;
  readonly delayTable?: string;
  readonly sdc?: readonly string[];
  /** What the constraints find in `$::env(…)`. */
  readonly sdcVariables?: Readonly<Record<string, string | number | boolean>>;
  readonly spef?: string;
  readonly saif?: string;
  readonly vcd?: string;
  readonly maxDensity?: number;
  readonly wire?: WireRc;
  readonly wireLoad?: string;
  readonly dontUse?: readonly string[];
  readonly delayModel?: string;
  readonly fanoutDelay?: number;
}

/** Whether the netlist is a logic network, from BLIF or bench. */
export function isNetwork({ blif, bench }: DesignFiles): boolean {
  return blif !== undefined || bench !== undefined;
}

/** Throws unless the files make one design: one netlist, and the libraries that it and its delay model need. */
export function checkFiles(files: DesignFiles): void {
  const { delayModel, bookshelf, hgr } = files;
  if (bookshelf !== undefined || hgr !== undefined) return;
  const has = (key: keyof DesignFiles): boolean => [files[key] ?? []].flat().length > 0;
  const netlists = (["verilog", "blif", "bench", "netlist"] as const).filter(has);
  const refuseIf = (isWrong: boolean, reason: string): void => {
    if (isWrong) throw new InputError(reason);
  };
  refuseIf(has("fix"), "A fix file belongs to a hypergraph. Name one under hgr, or with --hgr.");
  for (const key of ["net", "place", "delayTable"] as const)
    refuseIf(has(key) && !has("arch"), `A ${key} file needs its architecture. Name it under arch, or with --arch.`);
  refuseIf(has("arch") && !has("blif"), "An FPGA design needs its netlist. Name it under blif, or with --blif.");
  refuseIf(has("place") && !has("net"), "A place file needs its packed netlist. Name it under net, or with --net.");
  for (const key of [
    "liberty",
    "genlib",
    "lef",
    "def",
    "spef",
    "saif",
    "vcd",
    "wire",
    "wireLoad",
    "maxDensity",
  ] as const)
    refuseIf(has("arch") && has(key), `An FPGA's architecture gives its cells and wires. Leave out ${key}.`);
  refuseIf(
    delayModel === "fpga" && !has("arch"),
    'The delay model "fpga" needs an architecture. Name one with --arch.',
  );
  refuseIf(
    has("arch") && (delayModel === "unit" || delayModel === "unit-fanout"),
    `The delay model "${delayModel}" is not for an FPGA. Leave out delayModel, or arch.`,
  );
  refuseIf(
    !has("liberty") && (has("def") || !(has("genlib") || isNetwork(files))),
    "The design has no Liberty library. Name one under liberty, or with --liberty.",
  );
  refuseIf(!has("def") && netlists.length === 0, "The design has no netlist. Name a def, verilog, blif or bench file.");
  refuseIf(netlists.length > 1, `The design has both ${netlists[0]} and ${netlists[1]}. Name only one.`);
  refuseIf(has("def") && !has("lef"), "A DEF needs its LEF files. Name them under lef, or with --lef.");
  refuseIf(has("liberty") && has("genlib"), "The design has both liberty and genlib. Name only one.");
  refuseIf(has("lef") && !has("liberty"), "LEF files need a Liberty library. Name one, or leave out lef.");
  refuseIf(delayModel === "nldm" && !has("liberty"), 'The delay model "nldm" needs a Liberty library.');
  refuseIf(
    delayModel === "linear" && !has("genlib"),
    'The delay model "linear" needs a genlib. Name one with --genlib.',
  );
  refuseIf(
    (delayModel === "unit" || delayModel === "unit-fanout") && has("liberty"),
    `The delay model "${delayModel}" is for designs without a Liberty library.`,
  );
  refuseIf(
    has("fanoutDelay") && delayModel !== "unit-fanout",
    "Only the unit-fanout model has a fanoutDelay. Choose it with --delay-model unit-fanout.",
  );
}

/** Undefined for the linear model, under which gates keep the genlib's timing. */
export function fanoutDelayOf({
  delayModel,
  fanoutDelay = DEFAULT_FANOUT_DELAY,
  genlib = [],
}: DesignFiles): number | undefined {
  if (delayModel === "unit-fanout") return fanoutDelay;
  return delayModel === "unit" || genlib.length === 0 ? 0 : undefined;
}
