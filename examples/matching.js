// A structured output that is not a chain: who sits on which chair. Each output is a permutation, and the weights say
// how well each trait of a person goes with each trait of a chair. They are learnt from seatings alone.
import { trainStructured } from "widemargin";

const PEOPLE = 5;
const TRAITS = 3;

function permutations(items) {
  if (items.length === 0) return [[]];
  return items.flatMap((item, at) => permutations(items.toSpliced(at, 1)).map((rest) => [item, ...rest]));
}
const SEATINGS = permutations([...Array(PEOPLE).keys()]);

/** The features of one person on one chair: every product of two traits. */
const pairFeatures = (person, chair) => person.flatMap((own) => chair.map((other) => own * other));
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

/** Five people have 120 seatings, so all are tried. For more, the Hungarian method would take this function's place. */
function bestSeating(weights, { people, chairs }, bonus = () => 0) {
  const gains = people.map((person, i) =>
    chairs.map((chair, j) => dot(pairFeatures(person, chair), weights) + bonus(i, j)),
  );
  const total = (seating) => seating.reduce((sum, chair, person) => sum + gains[person][chair], 0);
  return SEATINGS.reduce((best, seating) => (total(seating) > total(best) ? seating : best));
}

/** @type {import("widemargin").StructuredProblem<{ people: number[][], chairs: number[][] }, number[]>} */
const seatingProblem = {
  dimension: TRAITS * TRAITS,
  features: ({ people, chairs }, seating) =>
    seating
      .map((chair, person) => pairFeatures(people[person], chairs[chair]))
      .reduce((sum, pair) => sum.map((value, i) => value + pair[i])),
  loss: (truth, seating) => seating.filter((chair, person) => chair !== truth[person]).length,
  // The loss is a sum over people too, so it joins the search as a bonus for each wrong chair.
  mostViolating: (weights, room, truth) =>
    bestSeating(weights, room, (person, chair) => Number(chair !== truth[person])),
  predict: (weights, room) => bestSeating(weights, room),
};

// Made-up rooms, seated by a taste that the model never sees.
let state = 1;
const random = () => (state = (state * 48271) % 2147483647) / 2 ** 30 - 1;
const draw = () => Array.from({ length: PEOPLE }, () => Array.from({ length: TRAITS }, random));
const rooms = Array.from({ length: 200 }, () => ({ people: draw(), chairs: draw() }));
const taste = [2, 0, -1, 0, 1, 1, -1, 0, 0.5];
const seatings = rooms.map((room) => bestSeating(taste, room));

const model = await trainStructured({ x: rooms.slice(0, 100), y: seatings.slice(0, 100) }, seatingProblem, { C: 10 });

const predicted = model.predict(rooms.slice(100));
const wrong = predicted.reduce((sum, seating, room) => sum + seatingProblem.loss(seatings[100 + room], seating), 0);
console.log(`converged: ${model.report.converged}`);
console.log(`people on the right chair in new rooms: ${(100 - wrong / PEOPLE).toFixed(1)}%`);
