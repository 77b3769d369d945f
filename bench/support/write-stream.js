// node write-stream.js MEGABYTES SEED: writes that much two-class data in LIBSVM format to standard output.
// A row has one feature from each of 40 bands. Its class is the sign of a fixed linear function, plus noise.
import { once } from "node:events";

const BANDS = 40;
const BAND_WIDTH = 50;
const NOISE = 1.5;
const CHUNK_BYTES = 2 ** 20;
const LONGEST_ROW = 1024;

const [megabytes, seed] = process.argv.slice(2).map(Number);
let state = 2 * seed + 1;

function randomBits() {
  state ^= state << 13;
  state ^= state >>> 17;
  state ^= state << 5;
  return state >>> 1;
}

const centred = () => randomBits() / 2 ** 30 - 1;
const words = (count, word) => Buffer.from(Array.from({ length: count }, (_, i) => word(i)).join(""));
const truth = Float64Array.from({ length: BANDS * BAND_WIDTH }, (_, feature) => Math.sin(feature * feature));
// Indices and values have four characters each, so that each is copied as one number.
const indices = words(truth.length, (feature) => String(feature + 1).padStart(4));
const values = words(1000, (value) => `.${String(value).padStart(3, "0")}`);
const [indexWords, valueWords] = [indices, values].map((text) => new Int32Array(new Uint8Array(text).buffer));

function chunk() {
  const bytes = Buffer.allocUnsafe(CHUNK_BYTES);
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  let at = 0;
  while (at < CHUNK_BYTES - LONGEST_ROW) {
    const label = at++;
    let score = NOISE * (centred() + centred());
    for (let band = 0; band < BANDS; band++, at += 10) {
      const [feature, value] = [band * BAND_WIDTH + (randomBits() % BAND_WIDTH), randomBits() % 1000];
      score += (truth[feature] * value) / 1000;
      bytes[at] = 32;
      view.setInt32(at + 1, indexWords[feature], true);
      bytes[at + 5] = 58;
      view.setInt32(at + 6, valueWords[value], true);
    }
    bytes[label] = score > 0 ? 49 : 48;
    bytes[at++] = 10;
  }
  return bytes.subarray(0, at);
}

for (let written = 0; written < megabytes * 2 ** 20;) {
  const bytes = chunk();
  written += bytes.length;
  if (!process.stdout.write(bytes)) await once(process.stdout, "drain");
}
