/** Reads two netlists with one set of libraries, and proves them equivalent. */
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { Type } from "../base/bundled/typebox.ts";
import { InputError, messageOf, type Warn } from "../base/errors.ts";
import type { Design } from "../design/design.ts";
import type { LogicNetwork } from "../design/history/logic-network.ts";
import type { DesignFiles } from "../formats/design-files.ts";
import { decodeText, readInput, requireFile } from "../formats/input.ts";
import { loadDesign } from "../formats/load-design.ts";
import { RETIMING_FORMAT, type RetimingFile, restoreRetimings } from "../formats/retimings.ts";
import { logicNetworkOf } from "../proof/logic-network.ts";
import { proveEquivalent, type Verification } from "../proof/proof.ts";
import { Located } from "./config/document.ts";
import { validate } from "./config/validate.ts";

export interface VerifyOptions {
  /** The record that was written with the second netlist. By default, the one beside it, if the proof needs one. */
  readonly retiming?: string;
  readonly maxConflicts?: number;
}

export function verifyFiles(
  paths: readonly [before: string, after: string],
  files: DesignFiles,
  warn: Warn,
  { retiming, maxConflicts }: VerifyOptions,
): Verification {
  const [before, after] = paths.map((path) => readNetlist(path, files, warn));
  const reference = logicNetworkOf(before);
  const beside = join(dirname(paths[1]), "design.retiming.json");
  if (retiming === undefined) {
    const result = proveEquivalent(reference, [], logicNetworkOf(after), maxConflicts);
    if (result.verdict === "proved" || !existsSync(beside)) return result;
  }
  const file = readRetimings(retiming ?? beside);
  restoreRetimings(after, file);
  return proveEquivalent(reference, file.retimings, logicNetworkOf(after), maxConflicts);
}

function readNetlist(path: string, { liberty, genlib, lef, top }: DesignFiles, warn: Warn): Design {
  requireFile(path);
  const ending = /\.(s?v|vg|def|blif|bench)(\.gz)?$/i.exec(path)?.[1].toLowerCase();
  if (ending === undefined)
    throw new InputError("A netlist's name must end in .v, .def, .blif or .bench, or in that and .gz.", { file: path });
  const netlist = ["def", "blif", "bench"].includes(ending) ? { [ending]: path } : { verilog: [path] };
  // Wires have no say in the logic, so nothing should ask for them.
  const wires = { wire: { ohmPerUm: 0, ffPerUm: 0 }, wireLoad: "none" };
  return loadDesign({ liberty, genlib, lef, top, ...netlist, ...wires }, warn).design;
}

const index = Type.Integer({ minimum: 0 });
const namedNets = Type.Array(Type.Tuple([Type.String(), index]));
const network = Type.Object({
  netCount: Type.Integer({ minimum: 0, maximum: 1 << 28 }),
  sources: namedNets,
  sinks: namedNets,
  boxes: Type.Array(Type.Tuple([Type.String(), Type.String()])),
  registers: Type.Array(
    Type.Object({
      instance: index,
      name: Type.String(),
      initial: Type.Boolean(),
      nets: Type.Array(Type.Integer({ minimum: -1 })),
      flipFlop: Type.Object({
        clock: index,
        isFalling: Type.Boolean(),
        data: index,
        inverts: Type.Array(Type.Boolean()),
        controls: Type.Array(
          Type.Object({
            pin: index,
            role: Type.Enum(["enable", "synchronous", "asynchronous"]),
            activeAt: Type.Boolean(),
            value: Type.Boolean(),
          }),
        ),
      }),
    }),
  ),
  covers: Type.Array(Type.Object({ inputCount: index, cubes: Type.Array(Type.String()), value: Type.Boolean() })),
  gates: Type.Array(index),
});
const tie = { register: index, isInverted: Type.Boolean() };
const retimingSchema = Type.Object({
  aliases: Type.Record(Type.String(), Type.String()),
  retimings: Type.Array(
    Type.Object({
      moves: Type.Array(
        Type.Object({ added: Type.Array(Type.Object({ name: Type.String(), initial: Type.Boolean() })) }),
      ),
      before: network,
      after: network,
      ties: Type.Array(
        Type.Union([
          Type.Object({ ...tie, twin: index, net: Type.Optional(Type.Never()) }),
          Type.Object({ ...tie, net: index, cyclesAhead: Type.Integer({ minimum: 0, maximum: 1000 }) }),
        ]),
      ),
    }),
  ),
});

function readRetimings(path: string): RetimingFile {
  const text = decodeText(readInput(path).bytes);
  const refusal = (cause: string): InputError =>
    new InputError(`${cause} Give the design.retiming.json that was written with the netlist.`, { file: path });
  let stored: unknown;
  try {
    stored = JSON.parse(text);
  } catch (error) {
    throw refusal(`It is not JSON: ${messageOf(error)}.`);
  }
  const file = RETIMING_FORMAT.upgrade<RetimingFile>(stored, { file: path });
  validate(retimingSchema, Located.of(file, path), "a record of retimings");
  if (!file.retimings.every(({ before, after }) => hasWholeGates(before) && hasWholeGates(after)))
    throw refusal("Its list of gates is damaged.");
  return file;
}

function hasWholeGates({ covers, gates }: LogicNetwork): boolean {
  let at = 0;
  while (at < gates.length && gates[at] < covers.length) at += 2 + covers[gates[at]].inputCount;
  return at === gates.length;
}
