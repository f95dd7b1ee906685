import { IntList, withRoom } from "../base/arrays.ts";
import type { InstanceId, NetId, PinId } from "./ids.ts";

/**
 * Hears which objects an edit or a rollback has touched, once the design is consistent again. It is told where to
 * look, not what happened: the object may be new, changed, gone, or as it was.
 */
export interface DesignListener {
  /** The instance was added, removed, resized or moved. */
  instanceChanged(instance: InstanceId): void;
  /** The pin joined or left the net. */
  connectionChanged(pin: PinId, net: NetId): void;
  /** The die, the rows or the positions of ports may be other than they were. */
  floorplanChanged?(): void;
}

/** One integer for each instance, pin or net. Only the journal writes to it. */
export class Column {
  values: Int32Array = new Int32Array(0);

  constructor(
    readonly id: number,
    readonly blank: number,
  ) {}
}

/** The edits of a transaction that was rolled back, from which it can be replayed. */
export interface Patch {
  /** Journal entries, newest first, that hold the values written in place of those overwritten. */
  readonly entries: Int32Array;
}

/** What some edits have touched. Ids of removed objects are among them. */
export interface Changes {
  /** Added, removed, resized or moved. */
  readonly instances: ReadonlySet<InstanceId>;
  /** Those that a pin joined or left. */
  readonly nets: ReadonlySet<NetId>;
}

export interface Transaction {
  /** Keeps the edits, unless an enclosing transaction is rolled back. */
  commit(): void;
  /** Undoes the edits, those of any transaction left open inside this one included. */
  rollback(): void;
  /** Rolls back, and returns what `Design.apply` needs to make the same edits again. */
  shelve(): Patch;
  /** Whether anything has been edited since it began. */
  readonly hasEdits: boolean;
  /** What has been edited since it began. */
  changes(): Changes;
}

/** An entry is three integers: a column, an index and the old value; or one of these marks and its two ids. */
const INSTANCE_CHANGED = -1;
const CONNECTION_CHANGED = -2;
const FLOORPLAN_CHANGED = -3;

/**
 * The undo log beneath a design. It records overwritten integers, not operations, so a rollback restores every
 * array exactly, list order included, and a new kind of edit needs no inverse of its own.
 */
export class Journal {
  readonly columns: Column[] = [];
  /** Grows with every edit and every rollback, so that derived data can tell when it is stale. */
  revision = 0;
  readonly entries = new IntList();
  private readonly open: Transaction[] = [];
  private listeners: DesignListener[] = [];

  column(blank = 0): Column {
    const column = new Column(this.columns.length, blank);
    this.columns.push(column);
    return column;
  }

  write(column: Column, index: number, value: number): void {
    if (index >= column.values.length) column.values = withRoom(column.values, index + 1, column.blank);
    this.record(column.id, index, column.values[index]);
    column.values[index] = value;
    this.revision++;
  }

  subscribe(listener: DesignListener): () => void {
    this.listeners = [...this.listeners, listener];
    return () => {
      this.listeners = this.listeners.filter((other) => other !== listener);
    };
  }

  instanceChanged(instance: InstanceId): void {
    this.record(INSTANCE_CHANGED, instance, 0);
    this.tell(INSTANCE_CHANGED, instance, 0);
  }

  connectionChanged(pin: PinId, net: NetId): void {
    this.record(CONNECTION_CHANGED, pin, net);
    this.tell(CONNECTION_CHANGED, pin, net);
  }

  floorplanChanged(): void {
    this.record(FLOORPLAN_CHANGED, 0, 0);
    this.tell(FLOORPLAN_CHANGED, 0, 0);
  }

  begin(): Transaction {
    const transaction = new OpenTransaction(this, this.entries.length);
    this.open.push(transaction);
    return transaction;
  }

  /** Ends a transaction and any left open inside it. Returns whether one is still open around it. */
  end(transaction: Transaction): boolean {
    const depth = this.open.lastIndexOf(transaction);
    if (depth < 0) throw new Error("This transaction has already ended.");
    this.open.length = depth;
    return depth > 0;
  }

  redo({ entries }: Patch): void {
    for (let at = entries.length - 3; at >= 0; at -= 3) {
      if (entries[at] >= 0) this.write(this.columns[entries[at]], entries[at + 1], entries[at + 2]);
    }
    for (let at = entries.length - 3; at >= 0; at -= 3) {
      if (entries[at] >= 0) continue;
      this.record(entries[at], entries[at + 1], entries[at + 2]);
      this.tell(entries[at], entries[at + 1], entries[at + 2]);
    }
  }

  undo(start: number, patch?: IntList): void {
    const { entries, columns } = this;
    const end = entries.length;
    for (let at = end - 3; at >= start; at -= 3) {
      const kind = entries.get(at);
      const index = entries.get(at + 1);
      patch?.push(kind);
      patch?.push(index);
      patch?.push(kind >= 0 ? columns[kind].values[index] : entries.get(at + 2));
      if (kind >= 0) columns[kind].values[index] = entries.get(at + 2);
    }
    if (end > start) this.revision++;
    entries.length = start;
    for (let at = start; at < end; at += 3) {
      if (entries.get(at) < 0) this.tell(entries.get(at), entries.get(at + 1), entries.get(at + 2));
    }
  }

  private record(kind: number, first: number, second: number): void {
    if (this.open.length === 0) return;
    this.entries.push(kind);
    this.entries.push(first);
    this.entries.push(second);
  }

  private tell(kind: number, first: number, second: number): void {
    for (const listener of this.listeners) {
      if (kind === INSTANCE_CHANGED) listener.instanceChanged(first as InstanceId);
      else if (kind === CONNECTION_CHANGED) listener.connectionChanged(first as PinId, second as NetId);
      else listener.floorplanChanged?.();
    }
  }
}

class OpenTransaction implements Transaction {
  constructor(
    private readonly journal: Journal,
    private readonly start: number,
  ) {}

  get hasEdits(): boolean {
    return this.journal.entries.length > this.start;
  }

  commit(): void {
    if (!this.journal.end(this)) this.journal.entries.clear();
  }

  rollback(): void {
    this.journal.end(this);
    this.journal.undo(this.start);
  }

  shelve(): Patch {
    const patch = new IntList();
    this.journal.end(this);
    this.journal.undo(this.start, patch);
    return { entries: patch.view() };
  }

  changes(): Changes {
    const { entries } = this.journal;
    const changes = { instances: new Set<InstanceId>(), nets: new Set<NetId>() };
    for (let at = this.start; at < entries.length; at += 3) {
      if (entries.get(at) === INSTANCE_CHANGED) changes.instances.add(entries.get(at + 1) as InstanceId);
      else if (entries.get(at) === CONNECTION_CHANGED) changes.nets.add(entries.get(at + 2) as NetId);
    }
    return changes;
  }
}
