export interface Point {
  readonly xUm: number;
  readonly yUm: number;
}

export interface Rectangle {
  readonly leftUm: number;
  readonly bottomUm: number;
  readonly rightUm: number;
  readonly topUm: number;
}
