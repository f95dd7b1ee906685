import * as base from "../core/api/base.ts";
import * as deprecated from "../core/api/deprecated.ts";
import * as design from "../core/api/design.ts";
import * as flow from "../core/api/flow.ts";
import * as fpga from "../core/api/fpga.ts";
import * as logic from "../core/api/logic.ts";
import * as optimize from "../core/api/optimize.ts";
import * as physical from "../core/api/physical.ts";
import * as power from "../core/api/power.ts";
import * as retiming from "../core/api/retiming.ts";
import * as solvers from "../core/api/solvers.ts";
import * as timing from "../core/api/timing.ts";
import * as firstTier from "../core/index.ts";

/** What a plugin that has to be compiled gets for each of the package's names, so that it needs no installation beside it. */
export const modules: Readonly<Record<string, object>> = {
  tauten: { ...deprecated, ...firstTier },
  "tauten/base": base,
  "tauten/design": design,
  "tauten/flow": flow,
  "tauten/fpga": fpga,
  "tauten/logic": logic,
  "tauten/physical": physical,
  "tauten/solvers": solvers,
  "tauten/timing": timing,
  "tauten/power": power,
  "tauten/retiming": retiming,
  "tauten/optimize": optimize,
};
