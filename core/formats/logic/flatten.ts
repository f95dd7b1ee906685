import { InputError } from "../../base/errors.ts";
import { suggest } from "../../base/spelling.ts";
import { MAX_NESTING } from "../scanner.ts";
import { Model, type Reference } from "./model.ts";

const MAX_STATEMENTS = 1 << 24;

/** The top model, by default the first, with every `.subckt` of another model replaced by that model's contents. */
export function flatten(models: readonly Model[], topName: string | undefined): Model {
  const byName = new Map<string, Model>();
  for (const model of models) {
    if (byName.has(model.name)) throw new InputError(`Two models are named "${model.name}".`, model.place);
    byName.set(model.name, model);
  }
  const top = topName === undefined ? models[0] : byName.get(topName);
  if (top === undefined) {
    const hint = suggest(topName ?? "", byName.keys());
    throw new InputError(`There is no model "${topName}".${hint}`, { file: models[0].place.file });
  }
  // A black box only declares the pins of a cell that a library must have.
  for (const { name, isBlackBox } of models) if (isBlackBox) byName.delete(name);
  if (sizeOf(top, byName, new Map(), 0) > MAX_STATEMENTS)
    throw new InputError("Flattened, the design has more than the limit of 16 million instances.", top.place);

  const flat = Object.assign(new Model(top.name, top.place), {
    inputs: top.inputs,
    outputs: top.outputs,
    clocks: [...top.clocks],
  });
  // No name in a file holds a space, so until the scopes are joined to their names, none can be taken for another.
  function expand(model: Model, scope: string, bound: ReadonlyMap<string, string>): void {
    const global = (net: string): string => bound.get(net) ?? scope + net;
    for (const node of model.nodes) flat.nodes.push({ ...node, nets: node.nets.map((net) => net && global(net)) });
    for (const alias of model.aliases)
      flat.aliases.push({ ...alias, name: global(alias.name), source: global(alias.source) });
    for (const [index, reference] of model.references.entries()) {
      const nets = new Map([...reference.nets].map(([pin, net]) => [pin, global(net)]));
      const inner = byName.get(reference.name);
      if (inner === undefined) flat.references.push({ ...reference, nets });
      else expand(inner, `${scope}${inner.name}_${index} `, nets);
    }
  }
  expand(top, "", new Map());
  return flat;
}

/** Counts a model's statements once flattened, and checks each use of another model on the way. */
function sizeOf(model: Model, byName: ReadonlyMap<string, Model>, sizes: Map<Model, number>, depth: number): number {
  let size = model.nodes.length + model.aliases.length + model.references.length;
  sizes.set(model, Number.NaN);
  for (const reference of model.references) {
    const inner = byName.get(reference.name);
    if (inner === undefined) continue;
    if (Number.isNaN(sizes.get(inner)))
      throw new InputError(`The model "${inner.name}" contains itself.`, reference.place);
    if (depth >= MAX_NESTING) throw new InputError(`Models nest more than ${MAX_NESTING} deep.`, reference.place);
    checkPins(reference, inner);
    size += sizes.get(inner) ?? sizeOf(inner, byName, sizes, depth + 1);
  }
  sizes.set(model, size);
  return size;
}

function checkPins({ nets, place }: Reference, { name, inputs, outputs, clocks }: Model): void {
  const pins = new Set([...inputs, ...outputs, ...clocks].map((port) => port.name));
  for (const pin of nets.keys()) {
    if (!pins.has(pin)) throw new InputError(`The model "${name}" has no port "${pin}".${suggest(pin, pins)}`, place);
  }
}
