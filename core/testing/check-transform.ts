import { messageOf } from "../base/errors.ts";
import type { Design } from "../design/design.ts";
import { definePlugin, type Plugin, type Transform, type TransformContext } from "../flow/plugins/plugin.ts";
import type { Project } from "../flow/project.ts";
import type { StepReport } from "../flow/run/run-report.ts";
import { DelayModel } from "../timing/delay/delay-model.ts";
import { WireModel } from "../timing/delay/wire-model.ts";
import { IncrementalTimer } from "../timing/incremental-timer.ts";
import { type Kit, openBuilt, type TestDesign } from "./kit.ts";
import { describeInstance, describeNetlist, describeState, describeTiming, difference } from "./observations.ts";
import { randomDesign } from "./random-design.ts";
import { randomNetwork } from "./random-network.ts";

export type CheckName =
  "options" | "runs" | "logic" | "placement" | "timing" | "rollback" | "repeatable" | "dont-touch";

/** What `checkTransform` throws. */
export class CheckFailure extends Error {
  override readonly name = "CheckFailure";

  constructor(
    readonly check: CheckName,
    detail: string,
  ) {
    super(`The check "${check}" failed: ${detail}`);
  }
}

export interface CheckOptions {
  /** The transform's options. By default, its defaults. */
  readonly options?: Readonly<Record<string, unknown>>;
  /**
   * By default, three random designs: two that miss their clocks and one that meets it. A transform that needs
   * `unmapped` gets three random networks.
   */
  readonly designs?: readonly TestDesign[];
  /** The plugin that declares the transform, if it is given by name, and any others that it needs. */
  readonly plugins?: readonly Plugin[];
}

/** Runs a transform on each design, throws a `CheckFailure` if it breaks a rule, and returns its step on each. */
export async function checkTransform(
  kit: Kit,
  subject: Transform | string,
  { options = {}, designs, plugins = [] }: CheckOptions,
): Promise<StepReport[]> {
  const use = typeof subject === "string" ? subject : subject.name;
  const isDeclared =
    typeof subject === "string" ||
    [...kit.host.plugins, ...plugins].some(({ transforms }) => transforms?.includes(subject));
  const all = isDeclared ? plugins : [...plugins, definePlugin({ name: "under-test", transforms: [subject] })];
  const open = async (builder: TestDesign, extraSdc?: string): Promise<Project> => {
    // The step is kept whatever it does to the objective, so that the checks see all that it did.
    const config = { flow: [{ use, with: options, accept: "always" }] };
    try {
      return await openBuilt(
        kit,
        builder,
        { config, plugins: all.map((plugin) => watchingOptions(plugin, use)) },
        extraSdc,
      );
    } catch (error) {
      const isAboutOptions = (error as { place?: { file: string } }).place?.file === "options";
      throw isAboutOptions ? new CheckFailure("options", messageOf(error)) : error;
    }
  };
  const declared = [...kit.host.plugins, ...all].flatMap(({ transforms }) => transforms ?? []);
  const steps: StepReport[] = [];
  for (const builder of designs ?? defaultDesigns(declared.findLast(({ name }) => name === use)))
    steps.push(await checkOn((extraSdc) => open(builder, extraSdc)));
  return steps;
}

function defaultDesigns(transform: Transform | undefined): TestDesign[] {
  if (transform?.needs?.includes("unmapped")) return [1, 2, 3].map((seed) => randomNetwork({ seed }));
  return [
    randomDesign({ seed: 1 }),
    randomDesign({ seed: 2, gateCount: 60, periodNs: 0.25 }),
    randomDesign({ seed: 3, gateCount: 60, periodNs: 5 }),
  ];
}

async function checkOn(open: (extraSdc?: string) => Promise<Project>): Promise<StepReport> {
  const requireSame = (
    check: CheckName,
    expected: readonly string[],
    actual: readonly string[],
    context: string,
  ): void => {
    const found = difference(expected, actual);
    if (found !== undefined) throw new CheckFailure(check, `${context}, ${found}.`);
  };
  const project = await open();
  const { design, timer } = project;
  const [state, timing] = [describeState(design), describeTiming(timer)];
  const transaction = design.begin();
  const step = await runStep(project, "runs");
  const result = [...describeNetlist(design), `its statistics are ${JSON.stringify(step.stats)}`];
  const fresh = new IncrementalTimer(design, project.get(DelayModel), project.get(WireModel));
  const [followed, recomputed] = [describeTiming(timer), describeTiming(fresh)];
  transaction.rollback();
  requireSame("rollback", state, describeState(design), "after a rollback");
  requireSame("timing", recomputed, followed, "against timing from scratch");
  requireSame("timing", timing, describeTiming(timer), "after a rollback");

  const again = await open();
  const { stats } = await runStep(again, "runs");
  requireSame(
    "repeatable",
    result,
    [...describeNetlist(again.design), `its statistics are ${JSON.stringify(stats)}`],
    "on a second run with the same seed",
  );

  for (const parity of [0, 1]) {
    const instances = design
      .instances()
      .filter((instance) => instance % 2 === parity)
      .map((instance) => design.instanceName(instance));
    const nets = design
      .nets()
      .filter((net) => net % 6 === parity)
      .map((net) => design.netName(net));
    const guarded = await open(
      `set_dont_touch [get_cells {${instances.join(" ")}}]\nset_dont_touch [get_nets {${nets.join(" ")}}]\n`,
    );
    // An instance that has no position yet may be given one.
    const { isPlaced } = guarded.design;
    const before = describeProtected(guarded.design, instances, nets, isPlaced);
    await runStep(guarded, "dont-touch");
    requireSame(
      "dont-touch",
      before,
      describeProtected(guarded.design, instances, nets, isPlaced),
      "with dont-touch objects",
    );
  }
  return step;
}

/**
 * The runner itself checks logic and placement. `ifThrown` is the check that is reported as failed if the step throws.
 */
async function runStep(project: Project, ifThrown: CheckName): Promise<StepReport> {
  const [step] = (await project.run()).steps;
  const { fault, reason = "" } = step;
  if (fault === undefined) return step;
  throw new CheckFailure(fault !== "error" ? fault : reason.includes(UNDECLARED) ? "options" : ifThrown, reason);
}

function describeProtected(
  design: Design,
  instances: readonly string[],
  nets: readonly string[],
  withSpots: boolean,
): string[] {
  const pinsOf = (name: string): string[] =>
    [design.findNet(name) ?? []].flat().flatMap((net) => design.pinsOn(net).map((pin) => design.pinName(pin)));
  return [
    ...instances.map((name) => describeInstance(design, design.findInstance(name), withSpots)),
    ...nets.map((name) => `${name} joins ${pinsOf(name).sort()}`),
  ];
}

const UNDECLARED = "which its schema does not declare";

/** The plugin, with the transform made to throw if it reads an option that nothing would validate. */
function watchingOptions(plugin: Plugin, use: string): Plugin {
  const transform = plugin.transforms?.find(({ name }) => name === use);
  if (transform === undefined || !("run" in transform)) return plugin;
  const declared = transform.options?.properties ?? {};
  const run = (context: TransformContext, options: Record<string, unknown>) =>
    transform.run(
      context,
      new Proxy(options, {
        get(target, key) {
          if (
            typeof key === "symbol" ||
            key in declared ||
            key in Object.prototype ||
            key === "toJSON" ||
            key === "then"
          )
            return Reflect.get(target, key);
          throw new Error(`It reads the option "${key}", ${UNDECLARED}.`);
        },
      }),
    );
  return {
    ...plugin,
    transforms: plugin.transforms?.map((other) => (other === transform ? { ...transform, run } : other)),
  };
}
