import { InputError } from "../../base/errors.ts";
import type { Design } from "../../design/design.ts";
import type { Capability } from "../plugins/plugin.ts";
import type { Registry } from "../plugins/registry.ts";
import type { Step } from "./steps.ts";

/** What a design can have from the start: how to tell, and what to do if it has not. */
const BUILT_IN = new Map<Capability, { has(design: Design): boolean; advice: string }>([
  [
    "outlines",
    {
      // The gates of a logic network get theirs when they are mapped.
      has: (design) =>
        design.library.cells.some((cell) => cell.heightUm > 0) &&
        design.total((cell) => Number(cell.hasTiming && cell.heightUm === 0 && cell.generic === undefined)) === 0,
      advice: "Give LEF files that describe every cell in use.",
    },
  ],
  [
    "floorplan",
    {
      has: (design) => (design.floorplan?.rows.length ?? 0) > 0,
      advice: "Give a DEF with rows, or run floorplan first.",
    },
  ],
  [
    "placement",
    {
      has: (design) => design.isPlaced && design.floorplan?.rows.length !== 0,
      advice: "Give a DEF with rows, in which every component is placed, or run place-and-close.",
    },
  ],
  ["clock", { has: (design) => design.constraints.clocks.length > 0, advice: "Give an SDC file with a create_clock." }],
  [
    "library",
    {
      has: ({ library }) => library.cells.some((cell) => cell.generic === undefined && cell.isCombinational),
      advice: "Name a Liberty library or a genlib, with --liberty or --genlib.",
    },
  ],
  [
    "sizes",
    {
      has: ({ library }) => library.cells.some((cell) => library.sizesOf(cell).length > 1),
      advice: "No usable cell comes in more than one size.",
    },
  ],
  [
    "repeaters",
    { has: (design) => design.library.repeaters.length > 0, advice: "The library has no usable buffer or inverter." },
  ],
  [
    "registers",
    {
      has: (design) => design.total((cell) => Number(cell.storage !== undefined)) > 0,
      advice: "It has no flip-flop or latch.",
    },
  ],
  ["partition", { has: (design) => design.isPartitioned, advice: "Run partition first." }],
  [
    "unmapped",
    {
      has: (design) => design.library.traits.logic?.fanoutDelay !== undefined,
      advice: "Give a BLIF or bench file with no library, or time it with --delay-model unit-fanout.",
    },
  ],
  [
    "fpga",
    { has: (design) => design.fabric !== undefined, advice: "Give a BLIF and a VPR architecture, with --arch." },
  ],
  [
    "packing",
    {
      has: (design) => design.fabric !== undefined && design.floorplan !== undefined,
      advice: "Give VPR's packed netlist, with --net, or run fpga-pack first.",
    },
  ],
]);

/** Throws unless each step will have what it needs, from the design or from a step that is sure to run before it. */
export function checkNeeds(flow: readonly Step[], design: Design, registry: Registry): void {
  function after(steps: readonly Step[], initial: readonly Capability[]): readonly Capability[] {
    return steps.reduce((available, step) => {
      const then = afterStep(step, available);
      return step.when === undefined ? then : available;
    }, initial);
  }

  function afterStep(step: Step, available: readonly Capability[]): readonly Capability[] {
    if (step.kind === "repeat") return after(step.flow, available);
    if (step.kind === "bestOf") {
      return step.branches
        .map((branch) => after(branch, available))
        .reduce((common, other) => common.filter((one) => other.includes(one)));
    }
    const { needs = [], provides = [] } = registry.transforms.get(step.use);
    const missing = needs.find((need) => !available.includes(need));
    if (missing === undefined) return [...available, ...provides];
    const advice = BUILT_IN.get(missing)?.advice ?? "Run a transform that provides it first.";
    throw new InputError(
      `The transform "${step.use}" needs "${missing}", which this design lacks. ${advice}`,
      step.place,
    );
  }

  after(
    flow,
    [...BUILT_IN].flatMap(([name, { has }]) => (has(design) ? name : [])),
  );
}
