import { Random } from "../base/random.ts";
import { DesignBuilder } from "./design-builder.ts";

export interface RandomDesignOptions {
  readonly seed?: number;
  readonly gateCount?: number;
  readonly periodNs?: number;
}

const GATES: readonly (readonly [family: string, ...inputs: string[]])[] = [
  ["INV", "A"],
  ["BUF", "A"],
  ...["NAND2", "NOR2", "AND2", "AND2B", "XOR2"].map((family) => [family, "A", "B"] as const),
  ["NAND3", "A", "B", "C"],
  ["AOI21", "A1", "A2", "B"],
  ["AOI22", "A1", "A2", "B1", "B2"],
  ["MUX2", "A", "B", "S"],
  ["FA", "A", "B", "CI"],
];
const INPUT_COUNT = 6;
const REGISTER_COUNT = 8;
const SLOT_UM = 4.8;
const ROW_UM = 1.6;

/**
 * Seeded random logic between ports and registers, with work for every kind of transform: long wires, nets of high
 * fanout, gates of the wrong size, needless repeaters, a tie cell and a fixed cell.
 */
export function randomDesign({ seed = 1, gateCount = 120, periodNs = 0.4 }: RandomDesignOptions = {}): DesignBuilder {
  const random = new Random(seed);
  const columns = Math.ceil(Math.sqrt(gateCount + 2 * REGISTER_COUNT));
  const builder = new DesignBuilder({ periodNs, sizeUm: columns * SLOT_UM + ROW_UM });
  const slots = random.shuffle(
    Array.from({ length: 3 * columns * columns }, (_, slot) => ({
      xUm: (slot % columns) * SLOT_UM,
      yUm: Math.floor(slot / columns) * ROW_UM,
    })),
  );
  const inputs = Array.from({ length: INPUT_COUNT }, (_, i) => `in${i}`);
  const states = Array.from({ length: REGISTER_COUNT }, (_, i) => `state${i}`);
  const nets = [...inputs, ...states];
  const unused = new Set<string>();
  const pickNet = (): string => {
    const chance = random.fraction();
    const net =
      chance < 0.25
        ? random.pick(states.slice(0, 2))
        : chance < 0.75 && unused.size > 0
          ? random.pick([...unused])
          : random.pick(nets);
    unused.delete(net);
    return net;
  };

  for (const input of [...inputs, "reset_n"]) builder.input(input);
  builder
    .gate("tap", "TAP", {}, { ...slots[gateCount], isFixed: true })
    .gate("one", "TIE1", { Y: "high" }, slots[gateCount + 1]);
  for (let i = 0; i < gateCount; i++) {
    const [family, ...pins] = random.pick(GATES);
    const outputs = (family === "FA" ? ["CO", "S"] : ["Y"]).map((pin) => [pin, `n${i}${pin}`]);
    const connections = pins.map((pin) => [pin, pin === "C" && random.below(4) === 0 ? "high" : pickNet()]);
    builder.gate(
      `g${i}`,
      `${family}_X${random.pick([1, 1, 2])}`,
      Object.fromEntries([...connections, ...outputs]),
      slots[i],
    );
    for (const [, net] of outputs) unused.add(nets[nets.push(net) - 1]);
  }
  for (const [i, Q] of states.entries()) {
    const pins = { CK: "clk", D: pickNet(), Q };
    builder.gate(
      `r${i}`,
      i % 2 ? "DFFR_X1" : "DFF_X1",
      i % 2 ? { ...pins, RN: "reset_n" } : pins,
      slots[gateCount + 2 + i],
    );
  }
  for (const [i, net] of [...unused].entries()) builder.output(`out${i}`, net);
  return builder;
}
