// One solve of flow-sizing against the exact optimum of the same problem, on ISCAS'85 mapped to Nangate 45, for 10% more area.
import { join } from "node:path";
import { Limits, openProject } from "../../dist/entry/index.js";
import { Criticality } from "../../dist/plugins/network-flow/common/criticality.js";
import { gateDrivers } from "../../dist/plugins/network-flow/common/gates.js";
import { costOf } from "../../dist/plugins/network-flow/common/option-problem.js";
import { sizingProblem } from "../../dist/plugins/network-flow/flow-sizing/problem.js";
import { selectSizes } from "../../dist/plugins/network-flow/flow-sizing/select.js";
import { bestChoice } from "../support/highs.mjs";
import { data, row } from "./measure.mjs";
import { mean, portsTimed } from "./networks.mjs";
import { filesOf } from "./placed-cases.mjs";

const { liberty, dontUse } = filesOf("gcd-nangate45");
const sizers = {
  Lookahead: (problem) => selectSizes(problem, "lookahead").choice,
  "Largest flow": (problem) => selectSizes(problem, "largest-flow").choice,
  Optimal: bestChoice,
};
row(["Circuit", "Gates sized", ...Object.keys(sizers).map((name) => `${name}: delay, objective`)], true);
const gains = [];
for (const circuit of ["c432", "c499", "c880", "c1355", "c1908", "c2670", "c3540", "c5315", "c6288", "c7552"]) {
  const files = {
    bench: data(join("data/iscas85", `${circuit}.bench`)),
    liberty,
    dontUse,
    sdc: portsTimed("BUF_X4", 4),
  };
  const project = await openProject({ design: files, config: { flow: ["map"] } });
  await project.run();
  const { design, timer } = project;
  const criticality = new Criticality(timer, { epsilon: 0.1, paths: 100 });
  const drivers = gateDrivers(timer, criticality.drivers);
  const { problem, cells } = sizingProblem(
    criticality,
    project.get(Limits),
    drivers,
    (cell) => cell.areaUm2,
    0.1 * design.areaUm2,
  );
  const [firstNs, choices] = [timer.periodNs, Object.values(sizers).map((sizer) => sizer(problem))];
  const own = choices.flatMap((choice) => {
    const transaction = design.begin();
    for (const [set, option] of choice.entries()) design.resize(design.instanceOf(drivers[set]), cells[set][option]);
    const gain = 100 * (1 - timer.periodNs / firstNs);
    transaction.rollback();
    return [gain, (100 * costOf(problem, choice)) / costOf(problem, choices.at(-1))];
  });
  gains.push(own);
  row([circuit, drivers.length, ...shown(own)]);
}
row(["Mean", "", ...shown(gains[0].map((_, at) => mean(gains.map((own) => own[at]))))]);

/** The gain in delay, and the share of the optimum's gain in the objective. */
function shown(values) {
  return [0, 2, 4].map((at) => `${values[at].toFixed(1)}%, ${values[at + 1].toFixed(1)}%`);
}
