// Logic-level designs for tests, and ABC as their judge.
import { loadDesign } from "../../core/formats/load-design.ts";
import { IncrementalTimer } from "../../core/timing/incremental-timer.ts";
import { folderWith, needProgram, run } from "./outside.ts";

export const GENLIB = `# name, area, formula; then for each pin its phase, load, most load, and rise and fall lines
GATE tie0 0 Y=CONST0;
GATE tie1 0 Y=CONST1;
GATE buf  2 Y=a;      PIN a NONINV 1 99 1 0.25 1 0.25
GATE inv  1 Y=!a;     PIN a INV 1 99 0.5 0.25 0.5 0.25
GATE inv4 3 Y=!a;     PIN * INV 4 99 0.5 0.0625 0.5 0.0625
GATE nand 2 Y=!(a*b); PIN a INV 1 99 1 0.5 0.75 0.25
                      PIN b INV 2 99 2 0.5 0.75 0.25
GATE xor  5 Y = a*!b +
                !a*b; PIN * UNKNOWN 2 99 2 1 2 1
`;

/** Loads a design from texts, by kind. Each file is named after its kind. */
export function loadNetwork({ settings = {}, ...texts }) {
  const files = Object.keys(texts).map((kind) => [kind, ["genlib", "sdc", "liberty"].includes(kind) ? [kind] : kind]);
  const warnings = [];
  const warn = (message, place) => warnings.push(`${place?.file}:${place?.line}: ${message}`);
  const fetch = (kind) => Buffer.from(texts[kind]);
  const { design } = loadDesign({ ...Object.fromEntries(files), ...settings }, warn, undefined, fetch);
  return { design, warnings, timer: new IncrementalTimer(design) };
}

/** Whether ABC proves two BLIF texts equivalent: by `cec`, which matches latches by name, or by `dsec`. */
export function areEquivalent(context, first, second, { genlib, command = "cec" } = {}) {
  needProgram(context, "berkeley-abc");
  // ABC cannot read a formula that goes on in the next line.
  const folder = folderWith({
    "a.blif": first,
    "b.blif": second,
    "gates.genlib": (genlib ?? GENLIB).replace(/\+\n */, "+"),
  });
  const { stdout } = run("berkeley-abc", ["-q", `read_library gates.genlib; ${command} a.blif b.blif`], folder);
  if (!/Networks are (NOT EQUIVALENT|equivalent)/.test(stdout)) throw new Error(`ABC gave no verdict:\n${stdout}`);
  return stdout.includes("Networks are equivalent");
}
