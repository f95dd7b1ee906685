/** The tokens by which services are asked for and replaced. Each has the name of its service's type. */
import type { Design as DesignClass } from "../../design/design.ts";
import type { InstanceId, PinId } from "../../design/ids.ts";
import type { RepeaterTree } from "../../design/edits/repeater-tree.ts";
import type { Legalizer as LegalizerInterface } from "../../physical/legalizer.ts";
import type { TreePlan } from "../../physical/rebuild-tree.ts";
import type { SiteIndex as SiteIndexClass } from "../../physical/site-index.ts";
import type { DelayModel as DelayModelInterface } from "../../timing/delay/delay-model.ts";
import type { Limits as LimitsClass } from "../../timing/limits.ts";
import type { Prices as PricesClass } from "../../optimize/price/prices.ts";
import type { LinearDriver } from "../../timing/estimate/repeater-models.ts";
import type { Timer as TimerClass } from "../../timing/timer.ts";
import type { TreeSink } from "../../timing/estimate/tree-timing.ts";
import type { WireModel as WireModelInterface } from "../../timing/delay/wire-models.ts";
import type { Mapper as MapperInterface } from "../../optimize/mapper.ts";

/** A token is a plain string, so that two copies of this package agree on it. `service` exists only for the compiler. */
export type Token<Service> = string & { readonly service?: Service };

export function token<Service>(name: string): Token<Service> {
  return name;
}

/** Finds the services of one run. Each is made when first asked for, and once. */
export interface Services {
  get<Service>(token: Token<Service>): Service;
}

export type Design = DesignClass;
export const Design = token<Design>("Design");

export type Timer = TimerClass;
export const Timer = token<Timer>("Timer");

export type DelayModel = DelayModelInterface;
export const DelayModel = token<DelayModel>("DelayModel");

export type WireModel = WireModelInterface;
export const WireModel = token<WireModel>("WireModel");

export type Limits = LimitsClass;
export const Limits = token<Limits>("Limits");

export type Prices = PricesClass;
export const Prices = token<Prices>("Prices");

export type SiteIndex = SiteIndexClass;
export const SiteIndex = token<SiteIndex>("SiteIndex");

export type Legalizer = LegalizerInterface;
export const Legalizer = token<Legalizer>("Legalizer");

export interface Sizer {
  /** Gives the instance its cheapest size at the present `Prices`, legally placed. True if that changed it. */
  resize(instance: InstanceId): boolean;
}
export const Sizer = token<Sizer>("Sizer");

export interface Rebufferer {
  /** Rebuilds the buffers and inverters behind a driver if that is cheaper at the present `Prices`. True if it did. */
  rebuffer(driver: PinId): boolean;
  /**
   * Plans a tree afresh for slack and then area, for a caller that is moving or copying its ends. It edits nothing, and
   * reads no timing but what it is given. `sinks` are by leaf. Undefined if the repeaters cannot serve them.
   */
  plan(tree: RepeaterTree, driver: LinearDriver, sinks: readonly TreeSink[]): TreePlan | undefined;
}
export const Rebufferer = token<Rebufferer>("Rebufferer");

export type Mapper = MapperInterface;
export const Mapper = token<Mapper>("Mapper");
