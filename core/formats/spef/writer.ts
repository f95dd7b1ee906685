import type { Design } from "../../design/design.ts";
import { type NetId, NONE, type PinId } from "../../design/ids.ts";
import { RcTree } from "../../design/layout/rc-tree.ts";
import type { WireModel } from "../../timing/delay/wire-model.ts";
import { Output } from "../output.ts";

function escapeName(name: string): string {
  return name.replace(/[^\w]/g, "\\$&");
}

/** Writes the wires that the timer sees. The names are those of the flat Verilog that goes with it. */
export function writeSpef(design: Design, wires: WireModel): Buffer {
  const output = new Output();
  const header = [
    '*SPEF "IEEE 1481-1999"',
    `*DESIGN "${design.name.replace(/["\\]/g, "_")}"`,
    '*DATE ""',
    '*VENDOR "Tauten"',
    '*PROGRAM "tauten"',
    '*VERSION ""',
    '*DESIGN_FLOW "PIN_CAP NONE"',
    ...["*DIVIDER /", "*DELIMITER :", "*BUS_DELIMITER [ ]"],
    ...["*T_UNIT 1 NS", "*C_UNIT 1 FF", "*R_UNIT 1 OHM", "*L_UNIT 1 HENRY"],
  ];
  output.write(`${header.join("\n")}\n`);
  const tree = new RcTree();
  for (const net of design.nets()) {
    if (design.driverOf(net) === NONE || design.pinCountOf(net) < 2) continue;
    wires.build(net, tree);
    output.write(`\n${netLines(design, net, tree).join("\n")}\n`);
  }
  return output.finish();
}

function netLines(design: Design, net: NetId, tree: RcTree): string[] {
  const ports = design.pinsOn(net).filter((pin) => design.isPort(pin));
  const namingPort = ports.find((pin) => design.drives(pin)) ?? ports.sort((a, b) => a - b)[0];
  const name = namingPort === undefined ? escapeName(design.netName(net)) : pinName(design, namingPort);
  const nodes = Array.from({ length: tree.nodeCount }, (_, node) =>
    tree.pin[node] === NONE ? `${name}:${node}` : pinName(design, tree.pin[node] as PinId),
  );
  const number = (value: number): string => String(Number(value.toPrecision(7)));
  const totalFf = nodes.reduce((sum, _, node) => sum + tree.capacitanceFf[node], 0);
  if (tree.statedElmoreNs !== undefined) {
    const driver = design.driverOf(net);
    return [
      `*R_NET ${name} ${number(totalFf)}`,
      `*DRIVER ${nodes[0]}`,
      `*CELL ${design.isPort(driver) ? "PORT" : escapeName(design.cellOf(design.instanceOf(driver)).name)}`,
      `*C2_R1_C1 ${[tree.capacitanceFf[0], tree.ohm[1], tree.capacitanceFf[1]].map(number).join(" ")}`,
      "*LOADS",
      ...[...tree.statedElmoreNs].map(([pin, ns]) => `*RC ${pinName(design, pin)} ${number(ns)}`),
      "*END",
    ];
  }
  return [
    `*D_NET ${name} ${number(totalFf)}`,
    "*CONN",
    ...design.pinsOn(net).map((pin) => {
      const { direction } = design.isPort(pin) ? design.portOf(pin) : design.cellPinOf(pin);
      return `${design.isPort(pin) ? "*P" : "*I"} ${pinName(design, pin)} ${{ input: "I", output: "O", inout: "B" }[direction]}`;
    }),
    "*CAP",
    ...nodes.map((label, node) => `${node + 1} ${label} ${number(tree.capacitanceFf[node])}`),
    "*RES",
    ...nodes.slice(1).map((label, i) => `${i + 1} ${nodes[tree.parent[i + 1]]} ${label} ${number(tree.ohm[i + 1])}`),
    "*END",
  ];
}

function pinName(design: Design, pin: PinId): string {
  if (!design.isPort(pin))
    return `${escapeName(design.instanceName(design.instanceOf(pin)))}:${design.cellPinOf(pin).name}`;
  const { name, bus } = design.portOf(pin);
  return bus === undefined ? escapeName(name) : `${escapeName(bus.name)}[${bus.bit}]`;
}
