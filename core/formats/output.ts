/** Collects a file's bytes, since the whole may be longer than a string can be. */
export class Output {
  private bytes = Buffer.allocUnsafe(1 << 16);
  private length = 0;

  write(text: string): void {
    this.reserve(3 * text.length);
    this.length += this.bytes.write(text, this.length);
  }

  copy(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  finish(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  private reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = Buffer.allocUnsafe(Math.ceil(1.5 * (this.length + count)));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
  }
}
