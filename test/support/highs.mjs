// HiGHS as the judge of flows and of option problems.
import loadHighs from "highs";

export const highs = await loadHighs();
const signed = (coefficient, name) => `${coefficient < 0 ? "-" : "+"} ${Math.abs(coefficient)} ${name}`;

/** A feasible network with some negative costs. Each arc is [from, to, cost, capacity]. */
export function randomFlowProblem(random, nodeCount, arcCount) {
  const supplies = Array(nodeCount).fill(0);
  const arcs = Array.from({ length: arcCount }, () => {
    const from = random.below(nodeCount);
    const to = (from + 1 + random.below(nodeCount - 1)) % nodeCount;
    const capacity = 1 + random.below(50);
    const flow = random.below(8) === 0 ? random.below(capacity) : 0;
    supplies[from] += flow;
    supplies[to] -= flow;
    return [from, to, random.below(100) - 5, capacity];
  });
  return { supplies, arcs };
}

export function flowProgram({ supplies, arcs }) {
  const rows = supplies.map(() => ["0 x0"]);
  for (const [arc, [from, to]] of arcs.entries()) {
    rows[from].push(`+ x${arc}`);
    rows[to].push(`- x${arc}`);
  }
  return [
    "Minimize",
    ...arcs.map(([, , cost], arc) => signed(cost, `x${arc}`)),
    "Subject To",
    ...rows.map((terms, node) => `${(terms.length > 1 ? terms.slice(1) : terms).join(" ")} = ${supplies[node]}`),
    "Bounds",
    ...arcs.map(([, , , capacity], arc) => `0 <= x${arc} <= ${capacity}`),
    "End",
  ].join("\n");
}

/** The exact optimum of an option problem, as an integer program with a fixed charge on each option and each pair. */
export function bestChoice({ sets, couplings, budget }) {
  const options = sets.map(({ costs }, set) => costs.map((_, option) => `x${set}_${option}`));
  const goal = sets.flatMap(({ costs }, set) => costs.map((cost, option) => signed(cost, options[set][option])));
  const rows = options.map((names) => `${names.join(" + ")} = 1`);
  for (const [at, { from, to, costs }] of couplings.entries()) {
    const pairs = costs.map((own, a) => own.map((_, b) => `y${at}_${a}_${b}`));
    goal.push(...costs.flatMap((own, a) => own.map((cost, b) => signed(cost, pairs[a][b]))));
    rows.push(...pairs.map((own, a) => `${own.join(" + ")} - ${options[from][a]} = 0`));
    rows.push(...options[to].map((name, b) => `${pairs.map((own) => own[b]).join(" + ")} - ${name} = 0`));
  }
  const weights = sets.flatMap(({ weights: own }, set) =>
    own.map((weight, option) => signed(weight, options[set][option])),
  );
  const text = [
    "Minimize",
    ...goal,
    "Subject To",
    ...rows,
    `${weights.join(" ")} <= ${budget}`,
    "Binary",
    ...options.flat(),
    "End",
  ];
  const { Columns } = highs.solve(text.join("\n"));
  return options.map((names) => names.findIndex((name) => Columns[name].Primal > 0.5));
}
