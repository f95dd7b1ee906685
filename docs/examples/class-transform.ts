import { definePlugin, defineTransform, inject, type Stats, Timer, type TransformContext } from "tauten";
import { Legalizer } from "tauten/physical";

class UpsizeWorstPath {
  // Plain JavaScript can say the same with: static inject = [Timer, Legalizer];
  constructor(
    @inject(Timer) private readonly timer: Timer,
    @inject(Legalizer) private readonly legalizer: Legalizer,
  ) {}

  run({ design, judge }: TransformContext): Stats {
    const pins = this.timer.worstPaths(1).flatMap((path) => path.points.map(({ pin }) => pin));
    const gates = pins.filter((pin) => design.drives(pin) && !design.isPort(pin)).map((pin) => design.instanceOf(pin));
    const kept = gates.filter((gate) => {
      const larger = design.library
        .sizesOf(design.cellOf(gate))
        .find((cell) => cell.areaUm2 > design.cellOf(gate).areaUm2);
      if (larger === undefined || !design.canResize(gate)) return false;
      return judge.attempt(() => {
        design.resize(gate, larger);
        return this.legalizer.place(gate, design.xDbu(gate), design.yDbu(gate));
      });
    });
    return { tried: gates.length, kept: kept.length };
  }
}

const upsize = defineTransform({
  name: "upsize-worst-path",
  summary: "Tries the next size for each gate on the worst path.",
  needs: ["placement", "clock"],
  useClass: UpsizeWorstPath,
});

export default definePlugin({ name: "upsize-worst-path", transforms: [upsize] });
