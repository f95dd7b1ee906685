/** The `<complexblocklist>` of an architecture: the names that a `.net` must use, and the delays inside blocks. */
import type { Warn } from "../../base/errors.ts";
import type { FabricDelays } from "../../design/library/fabric.ts";
import { childrenOf, wordsOf, type XmlElement, type XmlFile } from "./xml.ts";

/** A `<pb_type>`, with the name of its one port of each kind. */
export interface BlockType {
  readonly name: string;
  readonly mode: string;
  readonly input: string;
  readonly output: string;
  readonly clock: string;
}

/** A block inside another, with the names of the interconnects that feed it and that carry its output up. */
export interface InnerType extends BlockType {
  readonly inputLink: string;
  readonly outputLink: string;
  readonly clockLink: string;
}

export interface BlockTypes {
  readonly pad: BlockType;
  /** Their `mode` is the pad's mode that holds them. */
  readonly inputPad: InnerType;
  readonly outputPad: InnerType;
  readonly cluster: BlockType & { readonly outputCount: number };
  /** From an element down to the block that holds its LUT and flip-flop. */
  readonly levels: readonly InnerType[];
  /** The interconnect from one element to another. */
  readonly feedbackLink: string;
  readonly lut: InnerType;
  readonly flipFlop: InnerType;
  readonly lutSize: number;
  readonly clusterSize: number;
  readonly clusterInputs: number;
  readonly clusterClocks: number;
  readonly delays: FabricDelays;
}

interface Link {
  readonly name: string;
  readonly ns: number;
}

const NS_PER_S = 1e9;
const MAX_LUT_SIZE = 16;
const NO_LINK: Link = { name: "", ns: 0 };
const MODELLED = "Only clusters of plain LUTs with flip-flops are modelled.";

const modesOf = (block: XmlElement): XmlElement[] => {
  const modes = childrenOf(block, "mode");
  return modes.length > 0 ? modes : [block];
};
const innerOf = (block: XmlElement): XmlElement[] => modesOf(block).flatMap((mode) => childrenOf(mode, "pb_type"));
const withInner = (block: XmlElement): XmlElement[] => [block, ...innerOf(block).flatMap(withInner)];
const holds = (block: XmlElement, model: string): boolean =>
  withInner(block).some(({ attributes }) => attributes.blif_model === model);
const lutCountOf = (parent: XmlElement): number =>
  childrenOf(parent, "pb_type").reduce((sum, block) => {
    const each = block.attributes.blif_model === ".names" ? 1 : Math.max(...modesOf(block).map(lutCountOf));
    return sum + Number(block.attributes.num_pb ?? 1) * each;
  }, 0);

export function readBlockTypes(file: XmlFile, warn: Warn): BlockTypes {
  return new BlockTypeReader(file, warn).read();
}

class BlockTypeReader {
  constructor(
    private readonly file: XmlFile,
    private readonly warn: Warn,
  ) {}

  read(): BlockTypes {
    const { file } = this;
    const [pad, cluster] = [this.topHolding(".input", "pads"), this.topHolding(".names", "LUTs")];
    this.refuseUnmodelled(cluster);
    const chain = [cluster];
    while (innerOf(chain[chain.length - 1]).length === 1) chain.push(innerOf(chain[chain.length - 1])[0]);
    const holder = chain[chain.length - 1];
    const [lut, flipFlop] = [".names", ".latch"].map((model) =>
      innerOf(holder).find(({ attributes }) => attributes.blif_model === model),
    );
    const isSingle = (block: XmlElement): boolean => file.count(block, "num_pb", 1) === 1;
    const isPlain = chain.length > 1 && innerOf(holder).length === 2 && chain.slice(2).every(isSingle);
    if (!lut || !flipFlop || !isPlain || !isSingle(lut) || !isSingle(flipFlop))
      throw file.error(
        holder,
        `"${holder.attributes.name}" is not an element of one LUT and one flip-flop. ${MODELLED}`,
      );

    const levels = chain.slice(1).map((block, depth) => this.innerType(chain[depth], block));
    const [lutType, flipFlopType] = [this.innerType(holder, lut), this.innerType(holder, flipFlop, lut)];
    const [inputPad, outputPad] = [this.padType(pad, ".input"), this.padType(pad, ".output")];
    const feedback = this.link(cluster, chain[1], "output", chain[1], "input", true);
    const [crossbar, ...below] = levels;
    const sum = (types: typeof levels, part: "inNs" | "outNs" | "clockNs"): number =>
      types.reduce((total, type) => total + type[part], 0);
    const intoLutNs = sum(below, "inNs") + lutType.inNs;
    const lutToOutputNs = lutType.outNs + sum(below, "outNs");
    const clockNs = inputPad.outNs + sum([...levels, flipFlopType], "clockNs");
    const clockToQNs = NS_PER_S * file.number(file.child(flipFlop, "T_clock_to_Q"), "max");
    const setupNs = NS_PER_S * file.number(file.child(flipFlop, "T_setup"), "value");
    const lutSize = this.widthOf(lut, "input", MAX_LUT_SIZE);
    const clusterSize = file.count(chain[1], "num_pb", 1, 64);
    const [clusterInputs, outputCount] = [this.widthOf(cluster, "input"), this.widthOf(cluster, "output")];
    if (
      clusterInputs < lutSize ||
      outputCount !== clusterSize ||
      chain.slice(1).some((block) => this.widthOf(block, "input") !== lutSize)
    )
      throw file.error(
        cluster,
        "A cluster needs an output for each element, and an element as many inputs as its LUT.",
      );
    return {
      pad: this.typeOf(pad),
      inputPad,
      outputPad,
      cluster: { ...this.typeOf(cluster), outputCount },
      levels,
      feedbackLink: feedback.name,
      lut: lutType,
      flipFlop: flipFlopType,
      lutSize,
      clusterSize,
      clusterInputs,
      clusterClocks: this.widthOf(cluster, "clock"),
      delays: {
        inputPadNs: inputPad.outNs,
        outputPadNs: outputPad.inNs,
        intoClusterNs: crossbar.inNs + intoLutNs,
        outOfClusterNs: crossbar.outNs,
        withinClusterNs: feedback.ns + intoLutNs,
        lutNs: this.delayNs(lut, () => true) + lutToOutputNs,
        launchNs: clockNs + clockToQNs + flipFlopType.outNs + sum(below, "outNs"),
        captureNs: flipFlopType.inNs + setupNs - lutToOutputNs - clockNs,
      },
    };
  }

  private topHolding(model: string, what: string): XmlElement {
    const list = this.file.child(this.file.root, "complexblocklist");
    const found = childrenOf(list, "pb_type").filter((block) => holds(block, model));
    if (found.length === 1) return found[0];
    throw this.file.error(found[1] ?? list, `One kind of block must hold the ${what}, but ${found.length} do.`);
  }

  private refuseUnmodelled(cluster: XmlElement): void {
    const blocks = withInner(cluster);
    const hard = blocks.filter(({ attributes }) => attributes.blif_model?.startsWith(".subckt"));
    const chained = childrenOf(childrenOf(this.file.root, "directlist")[0], "direct");
    const carries = [
      ...hard.filter((block) =>
        childrenOf(block, "output").some((port) => /^c(arry_?)?out/i.test(port.attributes.name)),
      ),
      ...chained.filter(({ attributes }) => attributes.from_pin?.startsWith(`${cluster.attributes.name}.`)),
    ];
    const fractured = blocks.filter((block) => new Set(modesOf(block).map(lutCountOf)).size > 1);
    const modal = blocks.filter((block) => modesOf(block).length > 1);
    const found = [
      [fractured[0], "a fracturable LUT"],
      [carries[0], "a carry chain"],
      [hard.find((block) => !carries.includes(block)), "a hard block inside the cluster"],
      [modal.find((block) => !fractured.includes(block)), "a block with several modes"],
    ].filter((pair): pair is [XmlElement, string] => pair[0] !== undefined);
    if (found.length === 0) return;
    const named = found.map(([block, what]) => `${what} ("${block.attributes.name}")`);
    throw this.file.error(found[0][0], `The architecture has ${named.join(" and ")}. ${MODELLED}`);
  }

  private portOf(block: XmlElement, kind: string): XmlElement | undefined {
    const [port, second] = childrenOf(block, kind);
    if (second === undefined) return port;
    throw this.file.error(second, `"${block.attributes.name}" has a second ${kind} port. ${MODELLED}`);
  }

  private widthOf(block: XmlElement, kind: string, most?: number): number {
    return this.file.count(this.file.child(block, kind), "num_pins", undefined, most);
  }

  private typeOf(block: XmlElement): BlockType {
    const [input, output, clock] = ["input", "output", "clock"].map((kind) => {
      const port = this.portOf(block, kind);
      return port === undefined ? "" : this.file.attribute(port, "name");
    });
    const mode = childrenOf(block, "mode")[0]?.attributes.name ?? "default";
    return { name: this.file.attribute(block, "name"), mode, input, output, clock };
  }

  /** `feeder` is the neighbour from which its data comes, if that is not the parent. */
  private innerType(parent: XmlElement, block: XmlElement, feeder?: XmlElement) {
    const type = this.typeOf(block);
    const isCrossbar = parent.parent === this.file.child(this.file.root, "complexblocklist") && holds(block, ".names");
    const input = type.input
      ? this.link(parent, feeder ?? parent, feeder ? "output" : "input", block, "input", isCrossbar)
      : NO_LINK;
    const output = type.output ? this.link(parent, block, "output", parent, "output") : NO_LINK;
    const clock = type.clock ? this.link(parent, parent, "clock", block, "clock") : NO_LINK;
    const links = { inputLink: input.name, outputLink: output.name, clockLink: clock.name };
    return { ...type, ...links, inNs: input.ns, outNs: output.ns, clockNs: clock.ns };
  }

  private padType(pad: XmlElement, model: string) {
    const block = innerOf(pad).find(({ attributes }) => attributes.blif_model === model);
    if (block === undefined) throw this.file.error(pad, `The pad has no mode that is simply an ${model}.`);
    const mode = block.parent === pad ? "default" : (block.parent as XmlElement).attributes.name;
    return { ...this.innerType(pad, block), mode };
  }

  /** The interconnect inside `owner` from one port to another. With `mustBeFull`, it must join every pin to every pin. */
  private link(
    owner: XmlElement,
    from: XmlElement,
    fromKind: string,
    to: XmlElement,
    toKind: string,
    mustBeFull = false,
  ): Link {
    const [source, sink] = [[from, fromKind] as const, [to, toKind] as const].map(
      ([block, kind]) => `${block.attributes.name}.${this.file.child(block, kind).attributes.name}`,
    );
    const names = (pins: string | undefined, port: string): boolean =>
      wordsOf(pins?.replace(/\[[^\]]*\]|[{}]/g, "")).includes(port);
    const links = modesOf(owner)
      .flatMap((mode) => childrenOf(childrenOf(mode, "interconnect")[0]))
      .filter(({ attributes }) => names(attributes.input, source) && names(attributes.output, sink));
    const [link] = links;
    if (link === undefined) throw this.file.error(owner, `No interconnect joins ${source} to ${sink}. ${MODELLED}`);
    const isPartial = (pins: string): boolean => /\.\w+\[/.test(pins);
    const isFull = link.name === "complete" && !isPartial(link.attributes.input) && !isPartial(link.attributes.output);
    if (links.length > 1 || (mustBeFull && !isFull))
      throw this.file.error(
        link,
        `The architecture has a partial crossbar ("${link.attributes.name}"). One <complete> must join all of ${source} to all of ${sink}.`,
      );
    return { name: this.file.attribute(link, "name"), ns: this.delayNs(link, (pins) => names(pins, source)) };
  }

  /** The longest of an element's delays from the ports that `isFrom` picks. */
  private delayNs(element: XmlElement, isFrom: (pins: string | undefined) => boolean): number {
    const { file } = this;
    const own = (name: string): XmlElement[] =>
      childrenOf(element, name).filter(({ attributes }) => isFrom(attributes.in_port) && attributes.type !== "min");
    const seconds = [
      ...own("delay_constant").map((delay) => file.number(delay, "max", 0)),
      ...own("delay_matrix").flatMap((matrix) => wordsOf(matrix.text).map(Number)),
    ];
    if (!seconds.every((value) => value >= 0 && value < 1))
      throw file.error(element, `A delay of "${element.attributes.name}" is not a time in seconds.`);
    if (new Set(seconds).size > 1) {
      const { reason, place } = file.error(
        element,
        `The pins of "${element.attributes.name}" differ in delay. All are timed as the slowest.`,
      );
      this.warn(reason, place);
    }
    return NS_PER_S * seconds.reduce((longest, value) => Math.max(longest, value), 0);
  }
}
