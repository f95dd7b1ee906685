// Our solvers against HiGHS, on a sample of the quadratic and integer programs that plugins pose in a real run.
// HiGHS is charged for its solves alone, and not for loading or for taking in a model. It fails if their optima differ.
// Usage: node test/bench/solvers.mjs [PATTERN]   PATTERN picks transforms.
import { register } from "node:module";
import { highs } from "../support/highs.mjs";
import { data, row } from "./measure.mjs";
import { PROGRAMS } from "./solver-programs.mjs";

const SAMPLE_SIZE = 4;
const LIMIT_SECONDS = 5;
const LEAST_MEASURED_MS = 200;
/** How much worse than HiGHS's our objective may be, as a share of it. */
const TOLERANCE = 1e-3;

const RUNS = [
  ...["s298", "s1196", "s5378"].map((name) => ["tpiq", name, { bench: data(`data/iscas89/${name}.bench`) }]),
  ["steiner-place", "gcd-nangate45", data("cases/gcd-nangate45/case.json")],
  ["pin-swap", "gcd-nangate45", data("cases/gcd-nangate45/case.json")],
  ["spd", "tseng", data("cases/fpga/tseng.json")],
];

// Most solvers are plain functions, so their calls can only be seen by wrapping them as their modules load.
const wrapper = `export async function load(url, context, next) {
  const loaded = await next(url, context);
  const name = ${JSON.stringify(Object.keys(PROGRAMS))}.find((name) => \`\${loaded.source}\`.includes(\`export function \${name}(\`));
  return name ? { ...loaded, source: \`\${loaded.source}\\n\${name} = globalThis.watched("\${name}", \${name});\` } : loaded;
}`;
const solvers = {};
let calls = {};
function record(name, args) {
  calls[name] ??= { count: 0, stride: 1, sample: [] };
  const own = calls[name];
  if (own.count++ % own.stride !== 0) return;
  // Halving the sample whenever it is full keeps it evenly spread over the run.
  if (own.sample.push(structuredClone(args)) < 2 * SAMPLE_SIZE) return;
  own.sample = own.sample.filter((_, index) => index % 2 === 0);
  own.stride *= 2;
}
globalThis.watched = (name, solver) => {
  solvers[name] = solver;
  return (...args) => {
    record(name, args);
    return solver(...args);
  };
};
register(`data:text/javascript,${encodeURIComponent(wrapper)}`);
const { openProject } = await import("../../dist/entry/index.js");
const { QuadraticProgram } = await import("../../dist/core/api/solvers.js");
const { solve } = QuadraticProgram.prototype;
solvers.quadraticProgram = (count, pairs, inequalities, ...args) =>
  solve.apply(new QuadraticProgram(count, pairs, inequalities), args);
QuadraticProgram.prototype.solve = function (objective, tolerance) {
  const { variableCount, from, to, entries, least } = this;
  const pairs = Array.from(objective.couplings, (_, at) => [from[at], to[at]]);
  const inequalities = Array.from(least, (own) => ({ variables: [], factors: [], least: own }));
  for (let at = pairs.length; at < from.length; at++) {
    inequalities[from[at] - variableCount].variables.push(to[at]);
    inequalities[from[at] - variableCount].factors.push(entries[at]);
  }
  // HiGHS has no rough mode, so ours is measured at its full precision too.
  record("quadraticProgram", [variableCount, pairs, inequalities, objective]);
  return solve.call(this, objective, tolerance);
};

function cpuMsOf(work) {
  const start = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

/** The mean of as many measurements as it takes to rise above the clock's grain. */
function meanMs(measure) {
  let [totalMs, count] = [0, 0];
  for (; totalMs < LEAST_MEASURED_MS; count++) totalMs += measure();
  return totalMs / count;
}

function solveByHighs(program) {
  return highs.withModel(program, (model) => {
    model.options.set({ output_flag: false, time_limit: LIMIT_SECONDS });
    let isOptimal = false;
    const ms = cpuMsOf(() => {
      try {
        model.run();
        isOptimal = model.getModelStatus() === highs.constants.modelStatus.optimal;
      } catch (error) {
        if (!(error instanceof highs.errors.HighsError)) throw error;
      }
    });
    return { ms, optimum: isOptimal ? model.getObjectiveValue() : undefined };
  });
}

function compare(name, sample) {
  const { modelOf, objectiveOf } = PROGRAMS[name];
  const models = sample.map((args) => modelOf(...args));
  const theirs = models.map(solveByHighs);
  for (const [index, { optimum }] of theirs.entries()) {
    const args = structuredClone(sample[index]);
    const ours = objectiveOf(models[index], solvers[name](...args), args);
    if (optimum === undefined || Math.abs(ours - optimum) <= TOLERANCE * Math.abs(optimum) + 1e-6) continue;
    console.error(`${name}: our optimum is ${ours}, and that of HiGHS is ${optimum}.`);
    process.exitCode = 1;
  }
  const oursMs = meanMs(() => {
    const copies = structuredClone(sample);
    return cpuMsOf(() => {
      for (const args of copies) solvers[name](...args);
    });
  });
  // A first pass that is short is mostly the compiler's warming up.
  const totalOf = (results) => results.reduce((sum, { ms }) => sum + ms, 0);
  const theirsMs = totalOf(theirs) > 3000 ? totalOf(theirs) : meanMs(() => totalOf(models.map(solveByHighs)));
  const unsolved = theirs.filter(({ optimum }) => optimum === undefined).length;
  return [
    Math.max(...models.map(({ numCols }) => numCols)),
    `${sample.length - unsolved} of ${sample.length}`,
    `${unsolved > 0 ? "over " : ""}${Number((theirsMs / oursMs).toPrecision(2))}×`,
  ];
}

row(["Transform", "Design", "Problem", "Most variables", "HiGHS solves", "Its CPU time against ours"], true);
for (const [use, designName, design] of RUNS.filter(([use]) => use.match(process.argv[2] ?? ""))) {
  calls = {};
  await (await openProject({ design, config: { flow: [use] } })).run();
  if (Object.keys(calls).length === 0) throw new Error(`${use} posed no problem.`);
  for (const [name, { sample }] of Object.entries(calls))
    row([use, designName, PROGRAMS[name].title, ...compare(name, sample)]);
}
