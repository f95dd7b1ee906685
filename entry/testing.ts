/** The plugin test kit, as "tauten/testing". It works with any test runner. */
import { join } from "node:path";
import type { OpenOptions, Project, StepReport, Transform } from "../core/index.ts";
import { type CheckOptions, checkTransform as checkWithKit } from "../core/testing/check-transform.ts";
import { type Kit, openBuilt, type TestDesign } from "../core/testing/kit.ts";
import { host } from "./host.ts";
import { root } from "./package.ts";

export { CheckFailure, type CheckName, type CheckOptions } from "../core/testing/check-transform.ts";
export type { Position } from "../core/testing/design-builder.ts";
export { DesignBuilder } from "../core/testing/design-builder.ts";
export type { TestDesign } from "../core/testing/kit.ts";
export { type RandomDesignOptions, randomDesign } from "../core/testing/random-design.ts";
export { type Network, randomNetwork } from "../core/testing/random-network.ts";

const kit: Kit = { host, demoFolder: join(root, "fixtures", "demo") };

/** Opens a built design or a network as a project, which can be timed, edited and run. */
export function openDesign(builder: TestDesign, options: Omit<OpenOptions, "design"> = {}): Promise<Project> {
  return openBuilt(kit, builder, options);
}

/**
 * Checks that a transform keeps the logic and a legal placement, can be rolled back exactly, leaves incremental timing
 * equal to timing from scratch, is repeatable, respects dont-touch, and has sound options. Throws a `CheckFailure` if
 * not. Returns its step on each design, from which a test can assert that it also did some good.
 */
export function checkTransform(transform: Transform | string, options: CheckOptions = {}): Promise<StepReport[]> {
  return checkWithKit(kit, transform, options);
}
