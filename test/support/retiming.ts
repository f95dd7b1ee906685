// Random sequential circuits, as graphs and as BLIF, and what ABC needs in order to judge them.
import { Random } from "../../core/base/random.ts";
import { RetimingGraph } from "../../core/retiming/graph.ts";

/** From edges as [from, to, registers]. */
export const graphOf = (delay, edges, more = {}) =>
  new RetimingGraph({
    delay,
    from: edges.map((edge) => edge[0]),
    to: edges.map((edge) => edge[1]),
    registers: edges.map((edge) => edge[2]),
    ...more,
  });

/** An input, then gates, then outputs. The input reaches every gate, and every gate reaches an output. */
export function randomGraph(seed, gateCount, delays = [1]) {
  const random = new Random(seed);
  const delay = [0, ...Array.from({ length: gateCount }, () => random.pick(delays))];
  const edges = [];
  for (let gate = 1; gate <= gateCount; gate++) {
    edges.push([Math.max(gate - 1 - random.below(2), 0), gate, Number(random.below(5) === 0)]);
    const other = 1 + random.below(gateCount);
    if (random.below(4) > 0) edges.push([other, gate, other < gate ? random.below(2) : 1 + random.below(2)]);
  }
  for (let gate = gateCount; gate >= 1; gate--)
    if (!edges.some(([from, to]) => from === gate && to > gate)) edges.push([gate, delay.push(0) - 1, random.below(3)]);
  return graphOf(delay, edges);
}

/** Every way to take one item from each list. */
export function* choices([first, ...rest]) {
  if (first === undefined) yield [];
  else for (const tail of choices(rest)) for (const item of first) yield [item, ...tail];
}

const COVERS = [["0 1"], ["11 0"], ["00 1"], ["01 1", "10 1"], ["11 1"], ["1-0 1", "-11 1"]];

/** Deep logic with loops and chains of registers. `register(input, output, random)` gives each register's line. */
export function randomSequential(
  seed,
  register = (d, q, random) => `.latch ${d} ${q} ${random.below(2)}`,
  controls = "",
) {
  const random = new Random(seed);
  const nets = ["a", "b", "c", "loop0", "loop1"];
  const unused = new Set();
  const pickNet = () => {
    const net = random.pick(random.below(4) === 0 ? nets : nets.slice(-3));
    unused.delete(net);
    return net;
  };
  const lines = [];
  for (let i = 0; i < 30; i++) {
    const rows = random.pick(COVERS);
    const fanins = () => Array.from({ length: rows[0].length - 2 }, pickNet).join(" ");
    if (random.below(i < 8 || i > 22 ? 2 : 12) === 0) lines.push(register(pickNet(), `n${i}`, random));
    else lines.push(`.names ${fanins()} n${i}`, ...rows);
    nets.push(`n${i}`);
    unused.add(`n${i}`);
  }
  const outputs = [...unused];
  for (const loop of ["loop0", "loop1"]) lines.push(register(random.pick(nets.slice(5)), loop, random));
  return [".model top", `.inputs a b c ${controls}`, `.outputs ${outputs.join(" ")}`, ...lines, ".end\n"].join("\n");
}

/**
 * Writes each clocked register as logic around a plain latch, by `kinds`, which names each cell's controls. A clock
 * counts as one more enable, so that registers of different clocks cannot pass for one another.
 */
export function withPlainLatches(blif, kinds) {
  const text = String(blif)
    .replaceAll("\\\n", " ")
    .replace(/^\.latch (\S+) (\S+) re (\S+) (.)$/gm, ".subckt latch D=$1 Q=$2 C=$3 initial=$4");
  return text.replace(/^\.subckt (\S+) +(.*)$/gm, (_, cell, connections) => {
    const { clock = "C", enable, reset, resetsAt = 1, value = 0, isAsynchronous } = cell === "latch" ? {} : kinds[cell];
    const nets = Object.fromEntries(connections.split(/ +/).map((connection) => connection.split("=")));
    const lines = [];
    const gate = (inputs, ...rows) => {
      const output = `${nets.Q}_${lines.length}`;
      lines.push(`.names ${inputs} ${output}`, ...rows);
      return output;
    };
    const state = `${nets.Q}_state`;
    const forced = (net) => gate(`${nets[reset]} ${net}`, `${1 - resetsAt}1 1`, ...(value ? [`${resetsAt}- 1`] : []));
    const loaded = (select, net) => gate(`${nets[select]} ${net} ${state}`, "11- 1", "0-1 1");
    const enabled = enable ? loaded(enable, nets.D) : nets.D;
    const clocked = loaded(clock, reset && !isAsynchronous ? forced(enabled) : enabled);
    const [next, output] = isAsynchronous ? [forced(clocked), forced(state)] : [clocked, state];
    return [
      ...lines,
      `.latch ${next} ${state} ${Number(nets.initial === "1")}`,
      `.names ${output} ${nets.Q}`,
      "1 1",
    ].join("\n");
  });
}
