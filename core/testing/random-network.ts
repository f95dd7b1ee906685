import { Random } from "../base/random.ts";

/** A logic-level design, as the text of its files. */
export interface Network {
  readonly blif: string;
  readonly genlib?: string;
  /** Without a genlib or an arch, it is `unit-fanout` by default. */
  readonly delayModel?: string;
  /** VPR's files, for an FPGA. */
  readonly arch?: string;
  readonly net?: string;
  readonly place?: string;
}

const COVERS = [["0 1"], ["1 1"], ["11 0"], ["11 0"], ["00 1"], ["01 1", "10 1"], ["111 1"], ["1-0 1", "-11 1"]];
const INPUT_COUNT = 6;
const LATCH_COUNT = 4;

/** Seeded random logic between ports and latches, not mapped to any library, with some gates of high fanout. */
export function randomNetwork({
  seed = 1,
  gateCount = 60,
}: {
  readonly seed?: number;
  readonly gateCount?: number;
} = {}): Network {
  const random = new Random(seed);
  const inputs = Array.from({ length: INPUT_COUNT }, (_, i) => `in${i}`);
  const states = Array.from({ length: LATCH_COUNT }, (_, i) => `state${i}`);
  const nets = [...inputs, ...states];
  const unused = new Set<string>();
  const pickNet = (): string => {
    const net = random.pick(random.below(3) === 0 ? nets.filter((_, i) => i % 8 === 4) : nets.slice(-16));
    unused.delete(net);
    return net;
  };
  const gates = Array.from({ length: gateCount }, (_, i) => {
    const rows = random.pick(COVERS);
    const fanins = Array.from({ length: rows[0].length - 2 }, pickNet);
    nets.push(`n${i}`);
    unused.add(`n${i}`);
    return [`.names ${fanins.join(" ")} n${i}`, ...rows].join("\n");
  });
  const latches = states.map((state, i) => `.latch ${pickNet()} ${state} ${i % 2}`);
  const ports = [`.inputs ${inputs.join(" ")}`, `.outputs ${[...unused].join(" ")}`];
  return { blif: [".model top", ...ports, ...latches, ...gates, ".end\n"].join("\n") };
}
