/** Writes the `.net` and `.place` that go with `writeBlif`. They carry no digests, which VPR then does not check. */
import { InputError } from "../../base/errors.ts";
import type { Design } from "../../design/design.ts";
import { type InstanceId, type NetId, NONE } from "../../design/ids.ts";
import type { Floorplan, PortSpot } from "../../design/layout/floorplan.ts";
import type { Port } from "../../design/netlist/netlist.ts";
import {
  type Cluster,
  clockNetOf,
  clustersOf,
  gridSizeOf,
  inputPinsOf,
  type LogicElement,
  outputNetOf,
  padsOf,
} from "../../physical/fpga-grid.ts";
import { blifNames } from "../logic/blif-writer.ts";
import { FEEDTHROUGH_SUFFIX } from "../logic/network-reader.ts";
import type { Architecture } from "./architecture.ts";
import type { BlockType, BlockTypes } from "./block-types.ts";
import { escapeXml } from "./xml.ts";

const OPEN = "open";

interface Block {
  readonly name: string;
  readonly type: Omit<BlockType, "mode">;
  readonly index?: number;
  readonly mode?: string;
  readonly inputs?: readonly string[];
  readonly outputs?: readonly string[];
  readonly clocks?: readonly string[];
  readonly inner?: readonly Block[];
}

function padded(pins: readonly string[], length: number): string[] {
  return Array.from({ length }, (_, index) => pins[index] ?? OPEN);
}

function xmlOf(
  { name, type, index = 0, mode, inputs = [OPEN], outputs = [OPEN], clocks = [OPEN], inner = [] }: Block,
  indent: string,
): string {
  const group = (tag: string, port: string, pins: readonly string[]): string =>
    port === ""
      ? `${indent}\t<${tag}/>\n`
      : `${indent}\t<${tag}><port name="${escapeXml(port)}">${escapeXml(pins.join(" "))}</port></${tag}>\n`;
  return [
    `${indent}<block name="${escapeXml(name)}" instance="${escapeXml(type.name)}[${index}]"${mode ? ` mode="${escapeXml(mode)}"` : ""}>\n`,
    group("inputs", type.input, inputs),
    group("outputs", type.output, outputs),
    group("clocks", type.clock, clocks),
    ...inner.map((block) => xmlOf(block, `${indent}\t`)),
    `${indent}</block>\n`,
  ].join("");
}

export class VprWriter {
  private readonly architecture: Architecture;
  private readonly types: BlockTypes;
  private readonly floorplan: Floorplan;
  /** By net: what the BLIF calls it, which is the name of the primitive that drives it. */
  private readonly driverNames: readonly string[];
  /** By net: what VPR calls it, once it has absorbed the buffers by which the BLIF gives it further names. */
  private readonly netNames: string[];
  private readonly portNames: ReadonlyMap<Port, string>;

  constructor(
    private readonly design: Design,
    architecture: Architecture | undefined,
  ) {
    if (architecture === undefined || design.floorplan === undefined)
      throw new InputError("VPR's files can be written only for a design that is packed for an FPGA.");
    const { netNames, portNames } = blifNames(design);
    this.architecture = architecture;
    this.types = architecture.types;
    this.floorplan = design.floorplan;
    this.driverNames = netNames;
    this.netNames = [...netNames];
    this.portNames = portNames;
    for (const [{ pin }, name] of portNames) {
      const net = design.netOf(pin);
      if (net !== NONE && name !== netNames[net] && !design.isPort(design.driverOf(net))) this.netNames[net] = name;
    }
  }

  /** The architecture, fixed at the design's grid. */
  arch(): string {
    return this.architecture.fixedAt(gridSizeOf(this.floorplan));
  }

  net(): string {
    const clusters = clustersOf(this.design);
    const pads = padsOf(this.design);
    const list = (tag: string, names: readonly string[]): string =>
      `\t<${tag}>${escapeXml(names.join(" "))}</${tag}>\n`;
    const padNames = (direction: string): string[] =>
      pads.filter((pad) => pad.direction === direction).map((pad) => this.padName(pad));
    const blocks = [...clusters.map((cluster) => this.clusterBlock(cluster)), ...pads.map((pad) => this.padBlock(pad))];
    return [
      '<?xml version="1.0"?>\n<block name="design.net" instance="FPGA_packed_netlist[0]">\n',
      list("inputs", padNames("input")),
      list("outputs", padNames("output")),
      list(
        "clocks",
        [...new Set(clusters.flatMap(({ clocks }) => clocks))].map((net) => this.netNames[net]),
      ),
      ...blocks.map((block, index) => xmlOf({ ...block, index }, "\t")),
      "</block>\n",
    ].join("");
  }

  place(): string {
    const { design, floorplan } = this;
    const { width, height } = gridSizeOf(floorplan);
    const padCounts = new Int32Array(width * height);
    const rows = [
      ...clustersOf(design).map(({ x, y, elements }) => [this.elementName(elements[0]), x, y, 0]),
      ...padsOf(design).map((pad) => {
        const { xDbu, yDbu } = floorplan.portSpots[design.indexOf(pad.pin)] as PortSpot;
        return [this.padName(pad), xDbu, yDbu, padCounts[yDbu * width + xDbu]++];
      }),
    ];
    const head = `Array size: ${width} x ${height} logic blocks\n\n#block name\tx\ty\tsubblk\tblock number\n`;
    return head + rows.map((row, index) => `${row.join("\t")}\t#${index}\n`).join("");
  }

  private padName(pad: Port): string {
    const name =
      this.portNames.get(pad) ??
      this.portNames.get(this.design.findPort(pad.name.slice(0, -FEEDTHROUGH_SUFFIX.length)) as Port);
    return `${pad.direction === "input" ? "" : "out:"}${name}`;
  }

  private elementName(element: LogicElement): string {
    return this.driverNames[outputNetOf(this.design, element)];
  }

  private padBlock(port: Port): Block {
    const { pad, inputPad, outputPad } = this.types;
    const [name, net] = [this.padName(port), this.netNames[this.design.netOf(port.pin)]];
    if (port.direction === "input") {
      const outputs = [`${inputPad.name}[0].${inputPad.output}[0]->${inputPad.outputLink}`];
      return { name, type: pad, mode: inputPad.mode, outputs, inner: [{ name, type: inputPad, outputs: [net] }] };
    }
    const inner = [{ name, type: outputPad, inputs: [`${pad.name}.${pad.input}[0]->${outputPad.inputLink}`] }];
    return { name, type: pad, mode: outputPad.mode, inputs: [net], inner };
  }

  private clusterBlock({ x, y, elements, inputs, clocks }: Cluster): Block {
    const { design, types } = this;
    const { cluster } = types;
    const [top] = types.levels;
    const made = elements.map((element) => outputNetOf(design, element));
    // Clock pins are not on the crossbar, so a clock that a cluster makes must leave it even to come back.
    const leaves = (net: NetId): boolean =>
      design
        .sinksOf(net)
        .some(
          (pin) =>
            design.isPort(pin) || design.cellPinOf(pin).isClock || design.pinXUm(pin) !== x || design.pinYUm(pin) !== y,
        );
    const sourceOf = (net: NetId): string =>
      made.includes(net)
        ? `${top.name}[${made.indexOf(net)}].${top.output}[0]->${types.feedbackLink}`
        : `${cluster.name}.${cluster.input}[${inputs.indexOf(net)}]->${top.inputLink}`;
    const inner = elements.map((element, index) => {
      const clock = clocks.indexOf(clockNetOf(design, element));
      const clockPin = clock < 0 ? OPEN : `${cluster.name}.${cluster.clock}[${clock}]->${top.clockLink}`;
      const sources = inputPinsOf(design, element).map((pin) => sourceOf(design.netOf(pin)));
      return { ...this.levelBlock(element, 0, sources, clockPin), index };
    });
    return {
      name: this.elementName(elements[0]),
      type: cluster,
      mode: cluster.mode,
      inputs: padded(
        inputs.map((net) => this.netNames[net]),
        types.clusterInputs,
      ),
      outputs: padded(
        made.map((net, index) => (leaves(net) ? `${top.name}[${index}].${top.output}[0]->${top.outputLink}` : OPEN)),
        cluster.outputCount,
      ),
      clocks: padded(
        clocks.map((net) => this.netNames[net]),
        types.clusterClocks,
      ),
      inner,
    };
  }

  /** Inputs keep the BLIF's order all the way down, so no LUT needs a rotation map. */
  private levelBlock(element: LogicElement, depth: number, inputs: readonly string[], clock: string): Block {
    const { levels, lut, flipFlop, lutSize } = this.types;
    const type = levels[depth];
    const below = levels[depth + 1];
    const inputsBelow = inputs.map((_, index) => `${type.name}.${type.input}[${index}]->${(below ?? lut).inputLink}`);
    const clockBelow = clock === OPEN ? OPEN : `${type.name}.${type.clock}[0]->${(below ?? flipFlop).clockLink}`;
    const last = below ?? (element.flipFlop === NONE ? lut : flipFlop);
    const inner = [
      below ? this.levelBlock(element, depth + 1, inputsBelow, clockBelow) : this.lutBlock(element.lut, inputsBelow),
    ];
    if (last === flipFlop) {
      const data = [`${lut.name}[0].${lut.output}[0]->${flipFlop.inputLink}`];
      inner.push({ ...this.primitive(element.flipFlop), type: flipFlop, inputs: data, clocks: [clockBelow] });
    }
    const outputs = [`${last.name}[0].${last.output}[0]->${last.outputLink}`];
    return {
      name: this.elementName(element),
      type,
      mode: type.mode,
      inputs: padded(inputs, lutSize),
      outputs,
      clocks: [clock],
      inner,
    };
  }

  /** VPR adds two modes to every LUT: one as a wire, and one that holds the LUT itself. */
  private lutBlock(instance: InstanceId, sources: readonly string[]): Block {
    const { lut, lutSize } = this.types;
    const inputs = padded(sources, lutSize);
    if (instance === NONE)
      return {
        name: OPEN,
        type: lut,
        mode: "wire",
        inputs,
        outputs: [`${lut.name}[0].${lut.input}[0]->complete:${lut.name}`],
      };
    const pins = sources.map((_, index) => `${lut.name}.${lut.input}[${index}]->direct:${lut.name}`);
    const leaf = { ...this.primitive(instance), type: { ...lut, name: "lut" }, inputs: padded(pins, lutSize) };
    return {
      name: leaf.name,
      type: lut,
      mode: lut.name,
      inputs,
      outputs: [`lut[0].${lut.output}[0]->direct:${lut.name}`],
      inner: [leaf],
    };
  }

  private primitive(instance: InstanceId): { name: string; outputs: string[] } {
    const net = this.design.netOf(this.design.outputOf(instance));
    return { name: this.driverNames[net], outputs: [this.netNames[net]] };
  }
}
