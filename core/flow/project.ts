import type { Warn } from "../base/errors.ts";
import type { Services, Token } from "../base/services.ts";
import { Baseline } from "../design/history/baseline.ts";
import { Design } from "../design/token.ts";
import type { LoadedDesign } from "../formats/load-design.ts";
import { checkWritable, jsonText, writeFiles } from "../formats/write-files.ts";
import { PriceSum, PriceTerms } from "../optimize/price/terms.ts";
import { SweepHooks } from "../optimize/sweep-hooks.ts";
import { LogicCheck } from "../proof/logic-check.ts";
import { bottleneckOf } from "../timing/bottleneck.ts";
import { DelayModel, NldmDelayModel } from "../timing/delay/delay-model.ts";
import { checkClockNets } from "../timing/inspect/clock-limits.ts";
import { summarizeWires } from "../timing/inspect/wires.ts";
import { Limits } from "../timing/limits.ts";
import { Timer } from "../timing/timer.ts";
import { AsRead, Loaded } from "./built-in/core-plugin.ts";
import { type Config, configAsWritten } from "./config/config.ts";
import type { PluginFile } from "./config/load-plugin.ts";
import { configFrom, inputsFrom } from "./config/paths.ts";
import { Container } from "./plugins/container.ts";
import type { Hooks } from "./plugins/hooks.ts";
import { type DelayModelDeclaration, defineService } from "./plugins/plugin.ts";
import type { Registry } from "./plugins/registry.ts";
import { checkNeeds } from "./run/needs.ts";
import { REPORT_FORMAT_VERSION, type Report } from "./run/run-report.ts";
import { Runner, type RunOptions } from "./run/runner.ts";

const REPORT_FILE = "report.json";
const PAGE_FILE = "report.html";

/** Looks at a design before its flow, and gives the function that draws `report.html` after it. */
export type PageMaker = (services: Services, baseline: Baseline) => (report: Report) => string;

/** What a project is made from, besides its design. */
export interface Setup {
  readonly config: Config;
  readonly registry: Registry;
  readonly hooks: Hooks;
  /** The config files that were read. */
  readonly configFiles: readonly string[];
  /** The entry point of each plugin that the config lists. */
  readonly pluginFiles: readonly PluginFile[];
  readonly makePage: PageMaker;
  /** Every warning so far, with its place. */
  readonly warnings: readonly string[];
  readonly warn: Warn;
}

/** A loaded design with its config and services: what the commands work on, and what the library API gives. */
export class Project implements Services {
  readonly config: Config;
  private readonly services: Container;
  private lastRun: { readonly report: Report; readonly drawPage: ReturnType<PageMaker> } | undefined;

  constructor(
    private readonly setup: Setup,
    private readonly loaded: LoadedDesign,
  ) {
    const { config, registry } = setup;
    const { design } = loaded;
    const model = registry.delayModels.get(config.design.delayModel ?? registry.delayModels.meant("nldm", true));
    this.config = config;
    this.services = new Container([
      defineService({ token: Loaded, create: () => loaded }),
      defineService({ token: DelayModel, create: () => delayModelOf(model, design) }),
      defineService({ token: PriceTerms, create: (services) => new PriceSum(registry.priceTerms.all, services) }),
      defineService({
        token: SweepHooks,
        create: (services) => ({
          beforeSweep: (sweep) => setup.hooks.beforeSweep.promise(sweep, services),
          afterSweep: (sweep) => setup.hooks.afterSweep.promise(sweep, services),
        }),
      }),
      ...registry.plugins.flatMap((plugin) => plugin.services ?? []),
    ]);
    // It is made when first asked for, which must be before any edit.
    if (config.outputs.includes("changes")) this.get(AsRead);
  }

  get design(): Design {
    return this.get(Design);
  }

  get timer(): Timer {
    return this.get(Timer);
  }

  get<Service>(token: Token<Service>): Service {
    return this.services.get(token);
  }

  /** Throws an `InputError` if the flow cannot run on this design, or its results could not be written into `folder`. */
  check(folder?: string): void {
    checkNeeds(this.config.flow, this.design, this.setup.registry);
    if (folder !== undefined) this.checkFolder(folder);
  }

  /** Runs the flow on the design as it now is. A step that fails is undone and reported; it does not throw. */
  async run(options: RunOptions = {}): Promise<Report> {
    const { config, services, setup } = this;
    const { hooks } = setup;
    const startMs = performance.now();
    const restoredSeconds = options.checkpointing?.from?.steps.reduce((sum, step) => sum + step.seconds, 0) ?? 0;
    this.check();
    const runner = new Runner(config, setup.registry, services, hooks, options);
    const before = runner.metrics;
    await hooks.beforeFlow.promise(before, services);
    const baseline = new Baseline(this.design);
    const drawPage = setup.makePage(services, baseline);
    const logic = options.verify ? new LogicCheck(this.design) : undefined;
    await runner.run(baseline);
    await hooks.afterFlow.promise(runner.metrics, services);
    const bottleneck = bottleneckOf(this.timer);
    const clockViolations = checkClockNets(this.timer, this.get(Limits)).violations.length;
    const report: Report = {
      formatVersion: REPORT_FORMAT_VERSION,
      design: this.design.name,
      config: configAsWritten(config),
      inputs: Object.fromEntries(this.loaded.inputHashes),
      before,
      after: runner.metrics,
      steps: runner.steps,
      wireModel: summarizeWires(this.timer),
      ...(clockViolations > 0 && { clockViolations }),
      ...(bottleneck && { bottleneck }),
      ...(logic && { verification: logic.prove() }),
      warnings: [...setup.warnings],
      interrupted: options.signal?.aborted === true,
      seconds: restoredSeconds + (performance.now() - startMs) / 1000,
      plugins: {},
    };
    await hooks.report.promise(report, services);
    this.lastRun = { report, drawPage };
    return report;
  }

  /** Writes the design in the config's output formats, and the last run's reports. Returns the paths. */
  write(folder: string): string[] {
    this.checkFolder(folder);
    const files = new Map(this.outputs.map(({ name, format }) => [name, format.write?.(this.services) ?? ""]));
    if (this.lastRun !== undefined) {
      const { report, drawPage } = this.lastRun;
      const stored = {
        ...report,
        config: configFrom(folder, report.config),
        inputs: inputsFrom(folder, report.inputs),
      };
      files.set(REPORT_FILE, jsonText(stored)).set(PAGE_FILE, drawPage(stored));
    }
    return writeFiles(folder, files);
  }

  /** @internal The files that were read, which nothing may overwrite. */
  get inputFiles(): string[] {
    return [...this.loaded.inputHashes.keys(), ...this.setup.configFiles];
  }

  private get outputs() {
    return this.config.outputs
      .map((name) => this.setup.registry.formats.get(name))
      .map((format) => ({ name: (format.stem ?? "design") + format.extension, format }));
  }

  private checkFolder(folder: string): void {
    checkWritable(folder, [...this.outputs.map(({ name }) => name), REPORT_FILE, PAGE_FILE], this.inputFiles);
  }
}

function delayModelOf(declaration: DelayModelDeclaration, design: Design): DelayModel {
  const standard = new NldmDelayModel(design.library.traits);
  const own = declaration.create(design, standard);
  if (own === standard) return standard;
  return {
    gateSlewNs: own.gateSlewNs?.bind(own) ?? standard.gateSlewNs.bind(standard),
    gateDelayNs: own.gateDelayNs?.bind(own) ?? standard.gateDelayNs.bind(standard),
    slewStretch: own.slewStretch?.bind(own) ?? standard.slewStretch.bind(standard),
    effectiveLoadFf: own.effectiveLoadFf?.bind(own) ?? standard.effectiveLoadFf.bind(standard),
    wireDelayNs: own.wireDelayNs?.bind(own) ?? standard.wireDelayNs.bind(standard),
    sinkSlewNs: own.sinkSlewNs?.bind(own) ?? standard.sinkSlewNs.bind(standard),
  };
}
