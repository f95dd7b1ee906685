import { type Cell, FALL, NONE, type PinId, RISE, type Services, Timer } from "tauten";
import { canRewire, EARLY, insertBuffer, LATE } from "tauten/design";
import type { Edit } from "tauten/optimize";
import { Legalizer, placeAt, pointOf } from "tauten/physical";
import { meanSlewNs, type TimingPath } from "tauten/timing";

/** A buffer's delays into one pin: the less of its two edges', which hold gains, and the more, which setup loses. */
interface Delay {
  readonly cell: Cell;
  readonly gainNs: number;
  readonly lossNs: number;
}

/** Chooses where on each short path one more buffer goes, and which. */
export class DelayInserter {
  private readonly timer: Timer;
  private readonly buffers: readonly Cell[];
  /** The pins at which the judge has refused a buffer. */
  private readonly refused = new Set<PinId>();
  private offered = new Map<PinId, PinId>();

  constructor(private readonly services: Services) {
    this.timer = services.get(Timer);
    this.buffers = this.timer.design.library.repeaters.filter((cell) => cell.repeater === "buffer");
  }

  /** At most one buffer on any of the paths, at the last pin whose setup slack allows it. */
  editsFor(paths: readonly TimingPath[], targetNs: number): Edit[] {
    const { design, local } = this.timer;
    this.timer.update();
    for (const [pin, driver] of this.offered) if (local.driverOf(pin) === driver) this.refused.add(pin);
    this.offered = new Map();
    return paths.flatMap(({ points, slackNs }) => {
      const sinks = points.map(({ pin }) => pin).filter((pin) => !design.drives(pin) && local.carriesData(pin));
      if (sinks.some((pin) => this.offered.has(pin))) return [];
      for (const pin of sinks.reverse()) {
        const isOpen = !this.refused.has(pin) && canRewire(design, design.netOf(pin));
        const cell = isOpen ? this.bufferFor(pin, targetNs - slackNs) : undefined;
        if (cell === undefined) continue;
        this.offered.set(pin, local.driverOf(pin));
        return () => this.insert(pin, cell);
      }
      return [];
    });
  }

  /** The buffer that gives most of the missing delay for its area. */
  private bufferFor(pin: PinId, missingNs: number): Cell | undefined {
    const { design, local } = this.timer;
    // An input that is late, but not its gate's latest, can spend the difference.
    const gate = design.instanceOf(pin);
    const next = gate !== NONE && design.cellOf(gate).isCombinational ? design.outputOf(gate) : NONE;
    const roomNs = local.slackNs(pin) - (next === NONE ? 0 : Math.min(local.slackNs(next), 0));
    const worthOf = ({ cell, gainNs }: Delay): number => Math.min(gainNs, missingNs) / cell.areaUm2;
    const delays = this.buffers
      .map((cell) => this.delayOf(cell, pin))
      .filter(({ gainNs, lossNs }) => gainNs > 0 && lossNs <= roomNs);
    return delays.sort((a, b) => worthOf(b) - worthOf(a) || a.lossNs - b.lossNs)[0]?.cell;
  }

  private delayOf(cell: Cell, pin: PinId): Delay {
    const { local } = this.timer;
    const [early, late] = ([EARLY, LATE] as const).map((bound) =>
      [RISE, FALL].map((edge) =>
        local.model.gateDelayNs(cell.arcs[0], 3 * edge, meanSlewNs(local, pin), local.pinLoadFf(pin), bound),
      ),
    );
    return { cell, gainNs: Math.min(...early), lossNs: Math.max(...late) };
  }

  private insert(pin: PinId, cell: Cell): boolean {
    const { design } = this.timer;
    const at = pointOf(design, pin);
    const buffer = insertBuffer(design, cell, [pin]);
    return Number.isNaN(at.xUm) || placeAt(design, this.services.get(Legalizer), buffer, at);
  }
}
