import assert from "node:assert/strict";
import { type OpenOptions, openProject, type Plugin, type Report } from "tauten";

type Flow = NonNullable<Exclude<OpenOptions["config"], string | undefined>["flow"]>;

export const DESIGN = "stored/design.yaml";

/** Runs a flow on the stored design, in which no step may fail. */
export async function runFlow(flow: Flow, ...plugins: Plugin[]): Promise<Report> {
  const report = await (await openProject({ design: DESIGN, config: { flow }, plugins })).run({ verify: true });
  assert.deepEqual(
    report.steps.filter(({ outcome }) => outcome === "failed"),
    [],
  );
  assert.equal(report.verification?.verdict, "proved");
  return report;
}

export function lagrangian(...moves: string[]): Flow {
  return [{ use: "lagrangian", with: { moves, sweeps: 3 } }];
}

export function assertFaster({ before, after }: Report): void {
  assert.ok(after.periodNs < before.periodNs, `The period went from ${before.periodNs} to ${after.periodNs} ns.`);
}
