const CAPACITY = 8;
const SHORTEST_TEXT = 64;

/**
 * The parsed forms of the last few long values. Every value is a string, so a loop that indexes a list or fills a
 * dictionary would otherwise parse it anew each round.
 */
export class Recent<T> {
  private readonly entries: { text: string; parsed: T }[] = [];

  constructor(
    private readonly parse: (text: string) => T,
    private readonly spend: (steps: number) => void,
  ) {}

  /** What it gives must not be changed. */
  get(text: string): T {
    const parsed = this.take(text);
    this.keep(text, parsed);
    return parsed;
  }

  /** What it gives may be changed, and then kept under its new text. */
  take(text: string): T {
    const known = this.takeIfKnown(text);
    if (known === undefined) this.spend(text.length / 16);
    return known ?? this.parse(text);
  }

  takeIfKnown(text: string): T | undefined {
    this.spend(text.length / (1 << 14));
    const at = this.entries.findIndex((entry) => entry.text === text);
    return at < 0 ? undefined : this.entries.splice(at, 1)[0].parsed;
  }

  keep(text: string, parsed: T): string {
    if (text.length >= SHORTEST_TEXT && this.entries.unshift({ text, parsed }) > CAPACITY) this.entries.pop();
    return text;
  }
}
