import { closeSync, openSync, writeSync } from "node:fs";
import { randomNumbers } from "../../test/support/data.js";

const ROWS_PER_WRITE = 1000;
const FLIPPED_SHARE = 0.02;

/**
 * Writes rows like documents under tf-idf: of about unit length, with columns that are the rarer the later they come,
 * and that weigh more the rarer they are. Each row has `words` of them. A hidden plane gives the labels.
 */
export function writeDocuments(path, { rows, columns, words }) {
  const random = randomNumbers();
  const plane = Float64Array.from({ length: columns }, () => random() - 0.5);
  // One column from each band keeps a row's columns distinct and in order.
  const edges = Array.from(
    { length: words + 1 },
    (_, band) => 4 * band + Math.floor((columns - 4 * words) * (band / words) ** 4),
  );
  const rarities = edges.slice(1).map((end, band) => Math.log(end - edges[band]));
  const values = rarities.map((rarity) => rarity / Math.hypot(...rarities));
  const texts = [];
  for (let band = 0; band < words; band++)
    for (let column = edges[band]; column < edges[band + 1]; column++)
      texts[column] = ` ${column + 1}:${values[band].toFixed(5)}`;
  const line = () => {
    let [text, score] = ["", 0];
    for (let band = 0; band < words; band++) {
      const column = edges[band] + Math.floor(random() * (edges[band + 1] - edges[band]));
      text += texts[column];
      score += values[band] * plane[column];
    }
    return `${score > 0 === random() > FLIPPED_SHARE ? 1 : -1}${text}\n`;
  };
  const file = openSync(path, "w");
  for (let row = 0; row < rows; row += ROWS_PER_WRITE)
    writeSync(file, Array.from({ length: Math.min(ROWS_PER_WRITE, rows - row) }, line).join(""));
  closeSync(file);
}
