/** A mapped BLIF in which one gate has two inputs exchanged, or one in the place of another. That may change nothing. */
export function mutated(blif, random) {
  const lines = blif
    .replaceAll("\\\n", "")
    .split("\n")
    .map((line) => line.split(/ +/));
  const words = random.pick(lines.filter((line) => line[0] === ".gate" && line.length > 4));
  const [a, b] = random.shuffle([...words.keys()].slice(2, -1));
  const [[firstPin, firstNet], [secondPin, secondNet]] = [words[a].split("="), words[b].split("=")];
  words[a] = `${firstPin}=${secondNet}`;
  if (random.below(2) === 0) words[b] = `${secondPin}=${firstNet}`;
  return lines.map((line) => line.join(" ")).join("\n");
}
