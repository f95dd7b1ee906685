import { TextIndex } from "../../base/text-index.ts";
import { NONE } from "../ids.ts";
import type { Column, Journal } from "../journal.ts";

/** The names of one kind of object. Strings are interned, so a name is an integer that the journal can restore. */
export class Names<Id extends number> {
  private readonly index = new TextIndex();
  private readonly textOfId: Column;
  private readonly idOfText: Column;

  constructor(private readonly journal: Journal) {
    this.textOfId = journal.column(NONE);
    this.idOfText = journal.column(NONE);
  }

  of(id: Id): string {
    return this.index.texts[this.textOfId.values[id]];
  }

  find(name: string): Id | undefined {
    const text = this.index.find(name);
    const id = text < 0 ? NONE : this.idOfText.values[text];
    return id === NONE ? undefined : (id as Id);
  }

  /** Gives `name` to `id`, unless it is taken. */
  claim(name: string, id: Id): boolean {
    const text = this.index.add(name);
    if (text < this.idOfText.values.length && this.idOfText.values[text] !== NONE) return false;
    this.journal.write(this.idOfText, text, id);
    this.journal.write(this.textOfId, id, text);
    return true;
  }

  /** Gives `id` a free name that starts with `stem`. */
  invent(stem: string, id: Id): void {
    let name = `${stem}${id}`;
    while (!this.claim(name, id)) name += "_";
  }

  release(id: Id): void {
    this.journal.write(this.idOfText, this.textOfId.values[id], NONE);
  }
}
