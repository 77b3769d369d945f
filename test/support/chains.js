import { randomNumbers } from "./data.js";

/** Every path of this length through so many classes. */
export function allPaths(length, classes) {
  if (length === 0) return [[]];
  return allPaths(length - 1, classes).flatMap((path) => Array.from({ length: classes }, (_, own) => [...path, own]));
}

/** Sequences from a hidden Markov model in which each class is mostly followed by the next. */
export function markovChains({ sequences, classes = 3, columns = 4, longest = 6, noise = 1.5, seed = 1 }) {
  const random = randomNumbers(seed);
  const below = (bound) => Math.floor(random() * bound);
  const centres = Array.from({ length: classes }, () => Array.from({ length: columns }, () => random() - 0.5));
  const data = { x: [], y: [], groups: [] };
  for (let group = 0; group < sequences; group++) {
    for (let left = 1 + below(longest), own = below(classes); left > 0; left--) {
      data.x.push(centres[own].map((centre) => centre + noise * (random() - 0.5)));
      data.y.push(own);
      data.groups.push(group);
      own = random() < 0.8 ? (own + 1) % classes : below(classes);
    }
  }
  return data;
}

/** CoNLL columns of made-up sentences: a word, its part of speech and its chunk tag. Some words are nouns and verbs. */
export function chunkedText(sentences, { words = 30, seed = 1 } = {}) {
  const random = randomNumbers(seed);
  const word = (stem) => `${stem}${Math.floor(words * random() ** 3)}`;
  const open = (tag) => `${word("word")} ${random() < 0.1 ? "X" : tag}`;
  const phrases = {
    NP: () => [...(random() < 0.6 ? [`${word("the")} DT`] : []), ...(random() < 0.4 ? [open("JJ")] : []), open("NN")],
    VP: () => [...(random() < 0.3 ? [`${word("will")} MD`] : []), open("VB")],
    PP: () => [`${word("of")} IN`],
  };
  const sentence = () =>
    ["NP", "VP", "NP", ...(random() < 0.5 ? ["PP", "NP"] : [])]
      .flatMap((type) => phrases[type]().map((token, at) => `${token} ${at === 0 ? "B" : "I"}-${type}\n`))
      .join("");
  return Array.from({ length: sentences }, () => `${sentence()}. . O\n\n`).join("");
}

/** Text as a reader takes it, in chunks of so many bytes. */
export function textSource(text, chunkBytes = 2 ** 16) {
  const bytes = Buffer.from(text);
  async function* chunks() {
    for (let at = 0; at < bytes.length; at += chunkBytes) yield bytes.subarray(at, at + chunkBytes);
  }
  return { name: "text", chunks: chunks(), expectedBytes: 0 };
}
