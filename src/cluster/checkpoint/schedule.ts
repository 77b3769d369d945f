/** By default, the next save comes after a tenth of the time so far, within these bounds. */
const [LEAST_MS, MOST_MS] = [500, 60_000];
const TIME_SHARE = 0.1;

/** When to save next. */
export class Schedule {
  private readonly start = performance.now();
  private next = 0;

  /** `seconds` is the time between saves, if the user has set it. */
  constructor(private readonly seconds: number | undefined) {
    this.postpone();
  }

  get millisecondsLeft(): number {
    return Math.max(0, this.next - performance.now());
  }

  /** To be called after each save. */
  postpone(): void {
    const now = performance.now();
    const usual = Math.min(MOST_MS, Math.max(LEAST_MS, TIME_SHARE * (now - this.start)));
    this.next = now + (this.seconds === undefined ? usual : 1000 * this.seconds);
  }
}
