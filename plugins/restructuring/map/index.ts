import { definePlugin, defineService, defineTransform, Type } from "tauten";
import { Mapper } from "tauten/optimize";
import { Legalizer } from "tauten/physical";
import { plainCellsOf } from "../common/gates.ts";
import { balance } from "./balance.ts";
import { CutMapper } from "./cut-mapper.ts";
import { constantOf, Installation, placeAmidNeighbours } from "./install.ts";
import { logicOf } from "./logic.ts";

const LIBERTY_FANOUT = 3;

const map = defineTransform({
  name: "map",
  summary: "Maps all logic to the library for the least delay, and then recovers area at that delay.",
  needs: ["library"],
  accept: "always",
  options: Type.Object({
    fanout: Type.Optional(
      Type.Number({
        minimum: 0,
        description:
          "The load at which gates are timed, in inputs of the smallest inverter. By default 3, and for a genlib 0, which leaves its block delays.",
      }),
    ),
    balance: Type.Boolean({
      default: true,
      description: "Also maps the logic with its trees of ANDs balanced, and keeps the better result.",
    }),
  }),
  run(context, options) {
    const { design, judge } = context;
    const { isPlaced } = design;
    const fanout = options.fanout ?? (design.library.traits.logic === undefined ? LIBERTY_FANOUT : 0);
    const logic = logicOf(design);
    const [best] = (options.balance ? [logic, balance(logic)] : [logic])
      .map(({ aig, outputs }) => {
        const varying = outputs.filter((output) => constantOf(output) === undefined);
        return { values: outputs.map(constantOf), mapping: context.get(Mapper).mapNetwork(aig, varying, fanout) };
      })
      .sort(
        ({ mapping: a }, { mapping: b }) => Math.fround(a.delayNs) - Math.fround(b.delayNs) || a.areaUm2 - b.areaUm2,
      );
    const isKept = judge.propose(() => {
      const gates = new Installation(design, plainCellsOf(design.library)).run(logic, best.values, best.mapping);
      if (isPlaced) placeAmidNeighbours(design, context.get(Legalizer), gates);
    });
    const { delayNs, gates } = best.mapping;
    return { tried: logic.gates.length, kept: isKept ? gates.length : 0, mappedDelayNs: delayNs };
  },
});

export default definePlugin({
  name: "map",
  transforms: [map],
  services: [defineService({ token: Mapper, create: (services) => new CutMapper(services) })],
});
