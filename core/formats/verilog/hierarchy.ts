import { InputError } from "../../base/errors.ts";
import { suggest } from "../../base/spelling.ts";
import { MAX_NESTING } from "../scanner.ts";
import { MAX_DESIGN_BITS, type Module } from "./module.ts";

/** Writers keep names in a `Set`, which holds no more than this. */
const MAX_INSTANCES = 16_000_000;

export function indexModules(modules: readonly Module[]): Map<string, Module> {
  const byName = new Map<string, Module>();
  for (const module of modules) {
    if (byName.has(module.name)) throw module.source.error(`Two modules are named "${module.name}".`, module.offset);
    byName.set(module.name, module);
  }
  return byName;
}

/** The module named `top`, or else the only one that no other uses. */
export function findTop(modules: ReadonlyMap<string, Module>, top: string | undefined, file: string): Module {
  if (top !== undefined) {
    const module = modules.get(top);
    if (module === undefined)
      throw new InputError(`There is no module "${top}".${suggest(top, modules.keys())}`, { file });
    return module;
  }
  const unused = new Set(modules.keys());
  for (const module of modules.values()) for (const type of module.instanceTypes) unused.delete(type);
  const roots = [...modules.values()].filter((module) => unused.has(module.name));
  const candidates = roots.length > 1 ? roots.filter((module) => module.instanceTypes.length > 0) : roots;
  if (candidates.length === 1) return candidates[0];
  if (modules.size === 0) throw new InputError("It has no module.", { file, line: 1 });
  const names = (roots.length > 0 ? roots : [...modules.values()]).slice(0, 12).map((module) => module.name);
  throw new InputError(`It is not clear which module is the top. Set top to one of: ${names.join(", ")}.`, { file });
}

interface FlatSize {
  bits: number;
  instances: number;
}

/** Counts the bits of `top` once flattened, and refuses a hierarchy that is circular, too deep or too large. */
export function flatBitCount(top: Module, modules: ReadonlyMap<string, Module>): number {
  const sizes = new Map<Module, FlatSize>();
  const open = new Set<Module>();
  function measure(module: Module): FlatSize {
    const known = sizes.get(module);
    if (known !== undefined) return known;
    const refuse = (reason: string): InputError =>
      module.source.error(`Module "${module.name}" ${reason}.`, module.offset);
    if (open.has(module)) throw refuse("contains itself");
    if (open.size > MAX_NESTING) throw refuse(`is nested deeper than the limit of ${MAX_NESTING}`);
    open.add(module);
    const size = { bits: module.wireOfBit.length, instances: module.instanceTypes.length };
    for (const type of module.instanceTypes) {
      const child = modules.get(type);
      if (child === undefined) continue;
      const { bits, instances } = measure(child);
      size.bits += bits;
      size.instances += instances;
    }
    if (size.bits > MAX_DESIGN_BITS || size.instances > MAX_INSTANCES) {
      throw refuse(`flattens to more than the limit of ${MAX_INSTANCES} instances or ${MAX_DESIGN_BITS} bits`);
    }
    open.delete(module);
    sizes.set(module, size);
    return size;
  }
  return measure(top).bits;
}
