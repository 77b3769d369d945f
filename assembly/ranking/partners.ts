import { F64s } from "../span";
import { GradedGroups } from "./groups";
import { addToTree, emptyTree, sumBelowKey } from "./tree";

/**
 * For each place of a sorted group, the sum of `terms` over its partners in the pairs whose lead is below `margin`.
 * With `sign` 1 those are the pairs in which it is the worse row, and with −1 the better. The sweep goes up the
 * scores or down them, so that rows only ever come within the margin and never leave it.
 */
export function sumOverPartners(
  groups: GradedGroups,
  group: i32,
  sign: i32,
  margin: f64,
  terms: F64s,
  sums: F64s,
  room: F64s,
): void {
  const start = groups.starts[group];
  const size = groups.starts[group + 1] - start;
  const scores = groups.placedScores.from(start);
  const grades = groups.placedGrades.from(start);
  const top = groups.grades[start + size - 1];
  const first = sign > 0 ? 0 : size - 1;
  const end = first + sign * size;
  // A row's key is base − sign·grade, which is lower for its partners on either side.
  const base = sign > 0 ? top : 0;
  const direction = <f64>sign;

  if (groups.usesTree) {
    const tree = emptyTree(room, top);
    for (let place = first, next = first; place != end; place += sign) {
      for (const own = scores[place]; next != end && direction * (scores[next] - own) < margin; next += sign)
        inline.always(addToTree(tree, top, base - sign * grades[next], terms[next]));
      sums[place] = inline.always(sumBelowKey(tree, top, base - sign * grades[place]));
    }
    return;
  }
  for (let grade = 0; grade <= top; grade++) {
    let sum = 0.0;
    // The last grade on this side has no partners.
    for (let place = first, next = grade == base ? end : first; place != end; place += sign) {
      if (grades[place] != grade) continue;
      for (const own = scores[place]; next != end && direction * (scores[next] - own) < margin; next += sign)
        sum += terms[next] * <f64>(sign * (grades[next] - grade) > 0);
      sums[place] = sum;
    }
  }
}
