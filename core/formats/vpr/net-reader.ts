/** VPR's packed netlist: which primitives each block holds, and which nets it says that they read and drive. */
import type { Input } from "../input.ts";
import type { BlockTypes } from "./block-types.ts";
import { childrenOf, wordsOf, type XmlElement, XmlFile } from "./xml.ts";

export interface Primitive {
  readonly kind: "LUT" | "flip-flop" | "input" | "output";
  /** As in the BLIF. */
  readonly name: string;
  /** Empty for an output. */
  readonly net: string;
  /** The nets that it reads as data, in no particular order. */
  readonly reads: readonly string[];
  readonly element: XmlElement;
}

export interface PackedBlock {
  readonly name: string;
  readonly isCluster: boolean;
  readonly primitives: readonly Primitive[];
  readonly element: XmlElement;
}

export interface Packing {
  readonly file: XmlFile;
  readonly blocks: readonly PackedBlock[];
}

const PIN = /^([^.[]+)(?:\[(\d+)\])?\.([^[]+)\[(\d+)\]->/;

export function readPacking(input: Input, types: BlockTypes): Packing {
  const file = new XmlFile(input, "block", "a packed netlist from VPR");
  const typeOf = (block: XmlElement): string => file.attribute(block, "instance").replace(/\[.*/, "");
  const pinsOf = (block: XmlElement, group: string): string[] =>
    wordsOf(childrenOf(childrenOf(block, group)[0], "port")[0]?.text);
  const usedIn = (block: XmlElement): XmlElement[] =>
    childrenOf(block, "block").filter((inner) => childrenOf(inner).length > 0);

  /** Follows a pin back through the interconnect, to a top-level input or a primitive's output, where nets have names. */
  function netAt(start: XmlElement, startGroup: string, startIndex: number): string {
    let [block, group, index] = [start, startGroup, startIndex];
    for (let step = 0; step < 8 * (types.levels.length + 2); step++) {
      const pin = pinsOf(block, group)[index] ?? "open";
      const [, type, instance, port, bit] = PIN.exec(pin) ?? [];
      if (pin === "open") break;
      if (type === undefined) return pin;
      const scope = group === "inputs" ? (block.parent as XmlElement) : block;
      const isScope =
        typeOf(scope) === type && childrenOf(childrenOf(scope, "inputs")[0], "port")[0]?.attributes.name === port;
      const next = isScope
        ? scope
        : usedIn(scope).find(({ attributes }) => attributes.instance === `${type}[${instance ?? 0}]`);
      if (next === undefined) break;
      [block, group, index] = [next, isScope ? "inputs" : "outputs", Number(bit)];
    }
    throw file.error(start, `Input ${startIndex} of "${start.attributes.name}" does not lead to a net.`);
  }

  function primitivesIn(block: XmlElement): Primitive[] {
    const inner = usedIn(block);
    const name = file.attribute(block, "name");
    if (inner.length > 0 || name === "open") return inner.flatMap(primitivesIn);
    const kinds = {
      [types.flipFlop.name]: "flip-flop",
      [types.inputPad.name]: "input",
      [types.outputPad.name]: "output",
      lut: "LUT",
    } as const;
    const kind = kinds[typeOf(block)];
    if (kind === undefined)
      throw file.error(block, `"${name}" is a ${typeOf(block)}, which is no primitive of the architecture.`);
    const reads = pinsOf(block, "inputs").flatMap((pin, index) =>
      pin === "open" ? [] : netAt(block, "inputs", index),
    );
    const [net = ""] = pinsOf(block, "outputs");
    return [{ kind, name: kind === "output" ? name.replace(/^out:/, "") : name, net, reads, element: block }];
  }

  const blocks = usedIn(file.root).map((element) => {
    const [name, type] = [file.attribute(element, "name"), typeOf(element)];
    if (type !== types.cluster.name && type !== types.pad.name)
      throw file.error(
        element,
        `"${name}" is a hard block, of type ${type}. Only ${types.cluster.name} and ${types.pad.name} blocks are modelled.`,
      );
    return { name, isCluster: type === types.cluster.name, primitives: primitivesIn(element), element };
  });
  return { file, blocks };
}
