/** What a row costs a reader and any fit, beside its features. Counting it keeps the labels within what an array can hold. */
export const BYTES_PER_ROW = 64;
