import type { Clock, PathException } from "../../design/constraints.ts";
import { NONE, type PinId } from "../../design/ids.ts";
import type { Check } from "../../design/library/cell.ts";
import type { CycleRule } from "./clock-edges.ts";

/** The capturing clock of a path, and the terms of its required time. Times are as a report shows them, not signed. */
export class Capture {
  kind: Check["kind"] | "output" = "output";
  /** `NONE` at an output. For a data check, its related pin. */
  clockPin: PinId = NONE;
  clock: Clock | undefined = undefined;
  clockEdge = 0;
  /** The time of the capturing edge, or the limit that a maximum or minimum delay sets. */
  edgeNs = 0;
  isPathDelay = false;
  latencyNs = 0;
  /** CRPR, uncertainty and the setup or hold time are added to the required time, so each has its sign. */
  creditNs = 0;
  uncertaintyNs = 0;
  marginNs = 0;
  /** The time borrowed at a latch. NaN for any other check. */
  borrowedNs = Number.NaN;
  requiredNs = 0;
  /** @internal Which of the edges in its clock's waveform `clockEdge` is. */
  waveformEdge = 0;
  /** @internal The entry of the vertex of `clockPin`, or of a reference pin, that captures. Otherwise `NONE`. */
  clockEntry: number = NONE;
  /** @internal What chose the capturing edge. */
  rule: CycleRule = "register";
  /** @internal The exception that governs the check. */
  exception: PathException | undefined = undefined;
  /** @internal For hold, the multicycle path that moves the setup edge, and this one with it. */
  setupCycles: PathException | undefined = undefined;
  /** @internal What `set_path_margin` adds to the required time. */
  pathMarginNs = 0;

  copy(other: Capture): void {
    this.kind = other.kind;
    this.clockPin = other.clockPin;
    this.clock = other.clock;
    this.clockEdge = other.clockEdge;
    this.edgeNs = other.edgeNs;
    this.isPathDelay = other.isPathDelay;
    this.latencyNs = other.latencyNs;
    this.creditNs = other.creditNs;
    this.uncertaintyNs = other.uncertaintyNs;
    this.marginNs = other.marginNs;
    this.borrowedNs = other.borrowedNs;
    this.requiredNs = other.requiredNs;
    this.waveformEdge = other.waveformEdge;
    this.clockEntry = other.clockEntry;
    this.rule = other.rule;
    this.exception = other.exception;
    this.setupCycles = other.setupCycles;
    this.pathMarginNs = other.pathMarginNs;
  }
}
