import type { InstanceId, PinId } from "../../design/ids.ts";
import type { Arc, Cell } from "../../design/library/cell.ts";
import type { DelayModel } from "../delay/delay-model.ts";

/**
 * Setup timing as last computed, and estimates on top of it. Nothing here propagates, so every query is cheap, but does
 * not see edits that have not been refreshed. A sweep that refreshes each driver in topological order sees exact
 * arrivals as it goes, at the cost of one timing update.
 */
export interface LocalTiming {
  readonly model: DelayModel;

  /** Retimes the net of `pin`, and the arcs into its driver, from the present state of that driver's inputs. */
  refresh(pin: PinId): void;

  /** A sweep's step: refreshes a pin that was a driver when the sweep began. False unless it still drives data. */
  refreshDriver(driver: PinId): boolean;

  /** Refreshes the nets at an instance's inputs, and then those at its outputs. */
  refreshAround(instance: InstanceId): void;

  /** After `refresh`, recomputes the required times on the net of `pin` from those of the gates that it feeds. */
  refreshRequired(pin: PinId): void;

  /** The driver that is the timing vertex of the net of `pin`, or `NONE`. An unconnected output is its own. */
  driverOf(pin: PinId): PinId;

  /** A number that is higher for a pin's driver than for every driver that feeds it. */
  levelOf(pin: PinId): number;

  /** Whether the pin carries data: it is driven, and by neither a clock nor a constant. */
  carriesData(pin: PinId): boolean;

  /** The instance's arcs, without those that constants, constraints or loops have switched off. */
  arcsOf(instance: InstanceId): readonly Arc[];
  slewNs(pin: PinId, edge: number): number;

  /** −∞ where no timed path arrives. */
  arrivalNs(pin: PinId, edge: number): number;

  /** ∞ where no path leads to a timing check. */
  requiredNs(pin: PinId, edge: number): number;

  /** The lesser of the two edges' slacks. */
  slackNs(pin: PinId): number;

  /** The delay from the pin's driver. */
  wireDelayNs(pin: PinId, edge: number): number;
  elmoreNs(pin: PinId): number;

  /** A driver's total load: the capacitance of wire and pins. */
  loadFf(driver: PinId, edge: number): number;
  wireLoadFf(driver: PinId): number;

  /** A sink's own capacitance, or the load outside an output. */
  pinLoadFf(pin: PinId): number;
  arcDelayNs(instance: InstanceId, arc: Arc, transition: number): number;

  /** The arrival at the start of one transition of an arc. */
  arcStartNs(instance: InstanceId, arc: Arc, transition: number): number;

  /** The slack of the worst path through one transition of an arc. */
  arcSlackNs(instance: InstanceId, arc: Arc, transition: number): number;

  /** The slack of the checks at an endpoint, as of the last full update. */
  endpointSlackNs(pin: PinId, edge: number): number;

  /** How much longer an endpoint's setup time grows for each unit of slew at the pin. */
  setupPerSlew(pin: PinId, edge: number): number;

  /** How much longer an input's setup time would be if its instance were `cell`. */
  setupChangeNs(pin: PinId, edge: number, cell: Cell): number;

  /**
   * What if the instance were `cell`, with its input `i` taking the signal now at input `sources[i]`? Input slews,
   * input arrivals and output loads are taken as they are.
   */
  estimateGate(instance: InstanceId, cell: Cell, sources?: ArrayLike<number>): GateEstimate;

  /**
   * Times a driver and its wire with the design's present sizes and positions, from the driver's inputs as last timed,
   * and stores nothing. To estimate an edit, make it in a transaction, call this, and roll back.
   */
  estimateNet(driver: PinId): NetEstimate;

  /** How much a driver's delay and slew grow for each femtofarad more load. By edge, into `into`. */
  measureDrive(driver: PinId, into: Drive): void;
}

/** A gate's estimated timing. It is overwritten by the next estimate. */
export interface GateEstimate {
  /** The arcs that can carry a signal. */
  arcs: readonly Arc[];
  /** By `4 * arc.index + transition`; NaN for a transition that the arc lacks. */
  delayNs: Float64Array;
  /** By `2 * pin index + edge`. */
  slewNs: Float32Array;
  arrivalNs: Float64Array;
  /** The least slack at its outputs, if all that follows them stayed as it is. */
  slackNs: number;
}

/** How a net with one driver would be timed. It is overwritten by the next estimate. */
export interface NetEstimate {
  /** At the driver, by edge. */
  readonly arrivalNs: Float64Array<ArrayBuffer>;
  /** Of the arcs into the driver, by `4 * arc.index + transition`; NaN for a transition that the arc lacks. */
  delayNs: Float64Array;
  wireLoadFf: number;
  wireDelayNs(sink: PinId, edge: number): number;
  slewNs(pin: PinId, edge: number): number;
  /** Makes this the estimate of another driver's net. */
  time(driver: PinId): void;
}

/** A driver's response to load, by edge. */
export class Drive {
  readonly delayNsPerFf = new Float64Array(2);
  readonly slewNsPerFf = new Float64Array(2);
}
