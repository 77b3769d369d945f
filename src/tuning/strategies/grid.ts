import { WidemarginError } from "../../../bindings/errors";
import { counted } from "../../data/describe";
import type { Strategy } from "../search/search";
import type { Point } from "../search/space";

const VALUES_PER_INTERVAL = 5;
const MOST_POINTS = 100_000;

export const grid: Strategy = {
  summary: "every combination of the values",
  takes: [],
  async run(search) {
    const lists = search.brief.axes.map((axis) => ({ name: axis.name, values: axis.values(VALUES_PER_INTERVAL) }));
    const size = lists.reduce((product, { values }) => product * values.length, 1);
    if (size > MOST_POINTS) {
      throw new WidemarginError(
        "LIMIT_EXCEEDED",
        `The grid has ${counted(size, "point")}, and the limit is 100,000. Give fewer values, or use strategy "pattern".`,
      );
    }
    await search.evaluate(
      lists.reduce<Point[]>(
        (points, { name, values }) => points.flatMap((point) => values.map((value) => ({ ...point, [name]: value }))),
        [{}],
      ),
    );
  },
};
