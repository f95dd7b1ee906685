/** "tauten": the first tier of the API, which is all that most plugins need. The rest is behind the sub-paths in `api/`. */
export type { Static } from "typebox";
export { Type } from "./base/bundled/typebox.ts";
export { InputError } from "./base/errors.ts";
export { inject, type Services, type Token, token } from "./base/services.ts";
export { EditError } from "./design/design.ts";
export { FALL, type InstanceId, type NetId, NONE, type PinId, RISE } from "./design/ids.ts";
export type { Cell } from "./design/library/cell.ts";
export { Design } from "./design/token.ts";
export type { OpenOptions } from "./flow/open.ts";
export type { Hooks } from "./flow/plugins/hooks.ts";
export {
  API_VERSION,
  definePlugin,
  defineService,
  defineTransform,
  type Format,
  type Metric,
  type Plugin,
  type Preset,
  type Provider,
  type Transform,
  type TransformContext,
} from "./flow/plugins/plugin.ts";
export type { Project } from "./flow/project.ts";
export type { Metrics, Report, StepReport } from "./flow/run/run-report.ts";
export { defineMove, type MoveDeclaration, type MoveGenerator } from "./optimize/move.ts";
export type { PriceTerm, PriceTermDeclaration } from "./optimize/price/terms.ts";
export type { Stats } from "./optimize/step-context.ts";
export type { Candidate, CandidateEdit } from "./optimize/trial/candidate.ts";
export { Limits } from "./timing/limits.ts";
export { Timer } from "./timing/timer.ts";
