/** Reads a backward SAIF file: how often each signal switched in a simulation, and for how long it was high. */
import { getOrCreate } from "../base/arrays.ts";
import { InputError, type Warn } from "../base/errors.ts";
import type { Activity } from "../design/constraints.ts";
import type { Design } from "../design/design.ts";
import { type NetId, NONE } from "../design/ids.ts";
import { decodeText, type Input } from "./input.ts";
import { pinIndexOf } from "./lookup.ts";
import { unitSize } from "./units.ts";

const TOKEN = /\/\/[^\n]*|\/\*[\s\S]*?\*\/|[()]|"[^"]*"|(?:\\.|[^\s()])+/g;

/** A list in brackets. */
interface Group {
  readonly words: string[];
  readonly offset: number;
  /** The groups within it that are a keyword and a number, such as `(TC 12)`. */
  readonly figures: Map<string, number>;
}

export interface Signal {
  /** Its instances, from the outermost on, and then its own name. */
  readonly path: readonly string[];
  readonly toggles: number;
  readonly duty: number;
}

export function readSaif(input: Input, design: Design, warn: Warn): void {
  const { signals, durationNs } = parse(input);
  annotateActivities(signals, durationNs, input, design, warn);
}

/** The design may be any instance in the file: it is taken to be the one under which most names match. */
export function annotateActivities(
  signals: readonly Signal[],
  durationNs: number,
  input: Input,
  design: Design,
  warn: Warn,
): void {
  const byScope = new Map<string, Map<NetId, Activity>>();
  for (const { path, toggles, duty } of signals) {
    for (let depth = 0; depth < path.length; depth++) {
      const net = netAt(design, path.slice(depth));
      if (net !== NONE)
        getOrCreate(byScope, path.slice(0, depth).join("/"), () => new Map()).set(net, {
          togglesPerNs: toggles / durationNs,
          duty,
        });
    }
  }
  const [best] = [...byScope.values()].sort((a, b) => b.size - a.size);
  if (best === undefined)
    throw new InputError(
      "None of its signals is a net or a pin of the design. Give the results of a simulation of this netlist.",
      { file: input.name },
    );
  const inputs = design.ports.filter(({ direction, pin }) => direction === "input" && design.netOf(pin) !== NONE);
  const missing = inputs.filter(({ pin }) => !best.has(design.netOf(pin)));
  if (missing.length > 0)
    warn(`It has no activity for ${missing.length} inputs, such as "${missing[0].name}".`, { file: input.name });
  for (const [net, activity] of best) design.constraints.activities.set(net, activity);
}

function netAt(design: Design, path: readonly string[]): NetId {
  const port = path.length === 1 ? design.findPort(path[0]) : undefined;
  if (port !== undefined) return design.netOf(port.pin);
  const instance = design.findInstance(path.slice(0, -1).join("/"));
  const index = instance === undefined ? -1 : pinIndexOf(design.cellOf(instance), path[path.length - 1]);
  return instance !== undefined && index >= 0
    ? design.netOf(design.pinOf(instance, index))
    : (design.findNet(path.join("/")) ?? NONE);
}

function parse(input: Input): { signals: Signal[]; durationNs: number } {
  const text = decodeText(input.bytes);
  const refusal = (cause: string, offset: number): InputError =>
    new InputError(cause, { file: input.name, line: text.slice(0, offset).split("\n").length });
  const nameOf = ({ words }: Group): string => words[words.length - 1].replace(/\\(.)/g, "$1");
  const open: Group[] = [];
  const signals: Signal[] = [];
  let unitNs: number | undefined;
  for (const { 0: token, index: offset = 0 } of text.matchAll(TOKEN)) {
    if (/^\/[/*]/.test(token)) continue;
    if (token === "(") open.push({ words: [], offset, figures: new Map() });
    else if (open.length === 0 || (open[0].words[0] ?? token) !== "SAIFILE") break;
    else if (token !== ")") open[open.length - 1].words.push(token);
    else {
      const group = open.pop() as Group;
      const { words, figures } = group;
      const parent = open.at(-1);
      if (words.length === 0) throw refusal("These brackets have no name.", group.offset);
      if (parent === undefined) {
        const durationNs = (figures.get("DURATION") ?? 0) * (unitNs ?? 0);
        if (!(durationNs > 0))
          throw refusal("It needs a TIMESCALE, such as 1 ps, and a DURATION above zero.", group.offset);
        return { signals, durationNs };
      }
      if (/^(NET|PORT)$/.test(parent.words[0])) {
        const [low, high, toggles] = ["T0", "T1", "TC"].map((key) => figures.get(key));
        const instances = open.filter((outer) => outer.words[0] === "INSTANCE");
        if (toggles !== undefined)
          signals.push({
            path: [...instances, group].map(nameOf),
            toggles,
            duty: high === undefined || !(high + (low ?? 0) > 0) ? 0.5 : high / (high + (low ?? 0)),
          });
      } else if (words[0] === "TIMESCALE") unitNs = unitSize(words.slice(1).join(""), "s", -9);
      else if (/^(T0|T1|TC|DURATION)$/.test(words[0])) {
        if (!(Number(words[1]) >= 0 && Number(words[1]) < Infinity))
          throw refusal(`${words[0]} takes a number that is not negative, not "${words[1] ?? ""}".`, group.offset);
        parent.figures.set(words[0], Number(words[1]));
      }
    }
  }
  if (open[0]?.words[0] !== "SAIFILE") throw refusal("A SAIF file starts with (SAIFILE.", 0);
  throw refusal("The file ends before this bracket is closed. Is it cut short?", open[open.length - 1].offset);
}
