import { DAY } from "../apply/values";

/** Which of the first two numbers of a date is its day. As bits, a set of them. */
export const enum Order {
  None = 0,
  DayFirst = 1,
  MonthFirst = 2,
}

export interface DateWord {
  /** Days since 1970 if the day comes first, and if the month does. They differ only if the date is in doubt. */
  readonly dayFirst: number;
  readonly monthFirst: number;
  /** The order that it shows. */
  readonly order: Order;
}

const LONGEST_DATE = 64;
/** Years of two digits are in the 2000s up to here, as in POSIX. */
const LAST_SHORT_YEAR = 68;
const MONTHS = "january february march april may june july august september october november december".split(" ");

const TIME = /(?:t|,? )(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(?:z|utc|gmt|([-+])(\d\d):?(\d\d)?)?$/;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$|^(\d{4})年(\d\d?)月(\d\d?)日$/;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)$/;
const DAY_AND_NAME = /^(\d\d?)(?:st|nd|rd|th|\.)?[- ]([a-z]{3,9})\.?[-, ]+(\d{4}|\d\d)$/;
const NAME_AND_DAY = /^([a-z]{3,9})\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{4})$/;

/** NaN if the calendar has no such day. */
function midnight(year: string, month: number, day: number): number {
  const century = year.length > 2 ? 0 : Number(year) > LAST_SHORT_YEAR ? 1900 : 2000;
  const date = new Date(0);
  date.setUTCFullYear(century + Number(year), month - 1, day);
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() : NaN;
}

function monthNamed(name: string): number {
  return MONTHS.findIndex((month) => month.startsWith(name)) + 1;
}

function millisecondsOf([, hour, minute, second, half, sign, zoneHours, zoneMinutes]: (string | undefined)[]): number {
  const hours = half ? (Number(hour) % 12) + (half === "pm" ? 12 : 0) : Number(hour);
  const zone = sign ? Number(`${sign}1`) * (60 * Number(zoneHours) + Number(zoneMinutes ?? 0)) : 0;
  if (hours > 24 || Number(minute) > 59) return NaN;
  return 60_000 * (60 * hours + Number(minute) - zone) + Math.round(1000 * Number(second ?? 0));
}

/** Its readings with the day first and with the month first. */
function midnights(text: string): [number, number] {
  const sure = (time: number): [number, number] => [time, time];
  let parts: string[] | null;
  if ((parts = YEAR_FIRST.exec(text))) {
    const [year, month, day] = parts[1] ? [parts[1], parts[3], parts[4]] : parts.slice(5);
    return sure(midnight(year, Number(month), Number(day)));
  }
  if ((parts = DAY_AND_NAME.exec(text))) return sure(midnight(parts[3], monthNamed(parts[2]), Number(parts[1])));
  if ((parts = NAME_AND_DAY.exec(text))) return sure(midnight(parts[3], monthNamed(parts[1]), Number(parts[2])));
  if (!(parts = YEAR_LAST.exec(text))) return sure(NaN);
  const [, first, separator, second, year] = parts;
  const [dayFirst, monthFirst] = [midnight(year, +second, +first), midnight(year, +first, +second)];
  if (separator !== ".") return [dayFirst, monthFirst];
  // With dots the day comes first, and 1.2.10 is a version.
  return text.length < 8 ? sure(NaN) : isNaN(dayFirst) ? [NaN, monthFirst] : sure(dayFirst);
}

/** Reads a date, with or without a time: 2024-01-31, 31/01/2024, 1/31/24, 31.01.2024, 31 Jan 2024, January 31, 2024. */
export function readDateWord(word: string): DateWord | undefined {
  if (word.length > LONGEST_DATE) return undefined;
  const text = word.normalize("NFKC").toLowerCase().trim();
  const time = TIME.exec(text);
  const milliseconds = time ? millisecondsOf(time) : 0;
  const [dayFirst, monthFirst] = midnights(text.slice(0, time?.index)).map((start) => (start + milliseconds) / DAY);
  if (isNaN(dayFirst))
    return isNaN(monthFirst) ? undefined : { dayFirst: monthFirst, monthFirst, order: Order.MonthFirst };
  if (isNaN(monthFirst)) return { dayFirst, monthFirst: dayFirst, order: Order.DayFirst };
  return { dayFirst, monthFirst, order: Order.None };
}
