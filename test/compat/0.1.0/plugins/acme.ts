/** A third party's plugin: a service, a metric, a move, transforms of each form, and hooks. */
import {
  cellPrice,
  Design,
  definePlugin,
  defineService,
  defineTransform,
  descend,
  descentOptions,
  type InstanceId,
  inject,
  Legalizer,
  type Move,
  NONE,
  Prices,
  resizeInPlace,
  type Stats,
  Timer,
  type TransformContext,
  Type,
  token,
} from "tauten";

export interface Ledger {
  readonly resized: InstanceId[];
}
export const Ledger = token<Ledger>("AcmeLedger");

class Census {
  constructor(
    @inject(Timer) private readonly timer: Timer,
    @inject(Ledger) private readonly ledger: Ledger,
  ) {}

  run(): Stats {
    return { tried: 0, kept: 0, endpoints: this.timer.endpoints.length, resized: this.ledger.resized.length };
  }
}

class Survey {
  static readonly inject = [Design, Timer];

  constructor(
    private readonly design: Design,
    private readonly timer: Timer,
  ) {}

  run({ design, timer }: TransformContext): Stats {
    return { tried: 0, kept: 0, isInjected: design === this.design && timer === this.timer };
  }
}

const resize = defineTransform({
  name: "acme-resize",
  summary: "Runs the plugin's move by itself.",
  needs: ["placement", "clock"],
  options: Type.Object(descentOptions(3)),
  run: (context, options) => descend(context, [context.move("acme-cheapest")], options),
});

export default definePlugin({
  name: "acme",
  services: [defineService({ token: Ledger, create: () => ({ resized: [] }) })],
  metrics: [
    {
      name: "inputCapacitance",
      key: "inputCapacitanceFf",
      summary: "The capacitance of all cells' pins.",
      measure: (services) =>
        services.get(Design).total((cell) => cell.pins.reduce((sum, pin) => sum + pin.capacitanceFf, 0)),
    },
  ],
  moves: [
    {
      name: "acme-cheapest",
      create(services): Move {
        const [design, prices] = [services.get(Design), services.get(Prices)];
        return (driver) => {
          const gate = design.instanceOf(driver);
          if (gate === NONE || !design.canResize(gate)) return false;
          const present = design.cellOf(gate);
          const best = design.library
            .sizesOf(present)
            .reduce((a, b) => (prices.ofGate(gate, b) < prices.ofGate(gate, a) ? b : a), present);
          if (best === present || !(cellPrice(prices.rates, best) > 0)) return false;
          if (!resizeInPlace(design, services.get(Legalizer), gate, best)) return false;
          services.get(Timer).local.refreshAround(gate);
          prices.repriceGate(gate);
          services.get(Ledger).resized.push(gate);
          return true;
        };
      },
    },
  ],
  transforms: [
    resize,
    defineTransform({ name: "acme-census", summary: "Counts endpoints and resized gates.", useClass: Census }),
    defineTransform({ name: "acme-survey", summary: "Checks what was injected.", useClass: Survey }),
  ],
  hooks(hooks) {
    const fired = new Set<string>();
    const note = (name: string) => (): undefined => void fired.add(name);
    hooks.configResolved.tap("acme", note("configResolved"));
    hooks.designLoaded.tap("acme", note("designLoaded"));
    hooks.beforeFlow.tap("acme", note("beforeFlow"));
    hooks.beforeStep.tap("acme", note("beforeStep"));
    hooks.acceptChange.tap("acme", note("acceptChange"));
    hooks.editsCommitted.tap("acme", note("editsCommitted"));
    hooks.afterStep.tap("acme", note("afterStep"));
    hooks.afterFlow.tap("acme", note("afterFlow"));
    hooks.report.tapPromise("acme", async (report, services) => {
      report.plugins.acme = { fired: [...fired], resized: services.get(Ledger).resized.length };
    });
  },
});
