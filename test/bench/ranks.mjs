// A generated netlist of any size, for the benchmarks of scale.
import { Random } from "../../dist/core/base/random.js";

export const WIDTH = 2000;
const DEPTH = 20;
const GATES = [
  ["INV_X1", "A"],
  ["NAND2_X1", "A", "B"],
  ["XOR2_X1", "A", "B"],
  ["AOI21_X1", "A1", "A2", "B"],
];

/** Ranks of random gates, each fed from nearby in the rank before, with registers in every twentieth. */
export function* ranksOf(cellCount, inputAt) {
  const random = new Random(1);
  const net = (rank, bit) => {
    const mirrored = bit < WIDTH ? bit : 2 * WIDTH - 1 - bit;
    return rank === 0 ? inputAt(mirrored) : `net_${rank}_${mirrored}`;
  };
  for (let rank = 1; rank <= cellCount / WIDTH; rank++) {
    yield Array.from({ length: WIDTH }, (_, bit) => {
      const [cell, ...inputs] = rank % DEPTH === 0 ? ["DFF_X1", "D"] : random.pick(GATES);
      const pins = Object.fromEntries(inputs.map((pin, i) => [pin, net(rank - 1, bit + i * (1 + random.below(20)))]));
      const output = net(rank, bit);
      return {
        name: `cell_${rank}_${bit}`,
        cell,
        output,
        pins: { ...pins, ...(cell === "DFF_X1" ? { CK: "clk", Q: output } : { Y: output }) },
      };
    });
  }
}
