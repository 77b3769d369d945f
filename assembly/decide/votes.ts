import { F64s, I32s } from "../span";

/**
 * One-against-one: turns a row's score for each pair of classes into a score for each class. That is its votes,
 * plus its summed score squeezed into (−⅓, ⅓), which settles ties and nothing else.
 */
export function countVotes(first: i32, end: i32, pairScores: F64s, classes: i32, out: F64s): void {
  const pairs = (classes * (classes - 1)) / 2;
  for (let row = first; row < end; row++) {
    const scores = pairScores.from(row * pairs);
    for (let own = 0; own < classes; own++) {
      let votes = 0;
      let sum = 0.0;
      let pair = own - 1;
      for (let earlier = 0; earlier < own; pair += classes - 2 - earlier, earlier++) {
        votes += <i32>(scores[pair] > 0);
        sum += scores[pair];
      }
      for (let later = own + 1; later < classes; later++) {
        votes += <i32>(scores[++pair] <= 0);
        sum -= scores[pair];
      }
      out[row * classes + own] = votes + sum / (3 * (abs(sum) + 1));
    }
  }
}

/** The same by LIBSVM's rule: a pair's score of 0 is a vote for the later class in `order`, and ties go to the earlier. */
export function countVotesInOrder(first: i32, end: i32, pairScores: F64s, classes: i32, order: I32s, out: F64s): void {
  for (let row = first; row < end; row++) {
    const scores = pairScores.from((row * classes * (classes - 1)) / 2);
    const votes = out.from(row * classes);
    for (let i = classes - 1; i >= 0; i--) {
      const own = order[i];
      for (let j = i + 1; j < classes; j++) {
        const other = order[j];
        const low = min(own, other);
        const score = scores[(low * (2 * classes - low - 3)) / 2 + max(own, other) - 1];
        votes[(own > other ? score > 0 : score < 0) ? own : other] += 1;
      }
      votes[own] -= <f64>i / (3 * classes);
    }
  }
}
