/** "tauten/flow": configs, runs and their reports. */
export type { Config } from "../flow/config/config.ts";
export type { ConfigFile, DesignSection, Effort } from "../flow/config/schema.ts";
export type { Change } from "../flow/plugins/hooks.ts";
export type {
  Capability,
  DelayModelDeclaration,
  Injectable,
  Runnable,
  TransformDeclaration,
} from "../flow/plugins/plugin.ts";
export type { Fault, Outcome } from "../flow/run/run-report.ts";
export type { Progress, RunOptions } from "../flow/run/runner.ts";
export type { BestOfStep, Condition, RepeatStep, Step, UseStep } from "../flow/run/steps.ts";
export type { DesignFiles } from "../formats/design-files.ts";
export type { Input } from "../formats/input.ts";
export type { Verification } from "../proof/proof.ts";
