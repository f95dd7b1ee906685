export interface Point {
  readonly xUm: number;
  readonly yUm: number;
}
