export function hasWildcard(pattern: string): boolean {
  return pattern.includes("*") || pattern.includes("?");
}

/**
 * Matches a name as EDA tools do: `*` is any run of characters, `?` is any one, and all else, brackets included,
 * stands for itself. It backtracks to the last star only, so no pattern takes exponential time.
 */
export function matchesGlob(pattern: string, name: string): boolean {
  let inPattern = 0;
  let inName = 0;
  let afterStar = -1;
  let resumeAt = 0;
  while (inName < name.length) {
    const wanted = pattern[inPattern];
    if (wanted === "*") {
      afterStar = ++inPattern;
      resumeAt = inName;
    } else if (wanted === "?" || wanted === name[inName]) {
      inPattern++;
      inName++;
    } else if (afterStar < 0) {
      return false;
    } else {
      inPattern = afterStar;
      inName = ++resumeAt;
    }
  }
  while (pattern[inPattern] === "*") inPattern++;
  return inPattern === pattern.length;
}
