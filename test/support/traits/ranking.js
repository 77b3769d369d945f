// Its error falls only as 1/steps.
export default { "rank/sgd": { inexact: true } };
