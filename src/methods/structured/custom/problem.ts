/** A value for each weight; or some values with their indices, which may repeat and then add up. */
export type JointFeatures =
  ArrayLike<number> | { readonly indices: ArrayLike<number>; readonly values: ArrayLike<number> };

/**
 * A kind of output, such as a tree, a set or a matching. An output's score is weights·features(x, y). The functions
 * must neither change nor keep the weights that they get.
 */
export interface StructuredProblem<X, Y> {
  /** The number of weights. */
  readonly dimension: number;
  /** The joint feature map. Its result is copied at once, so it may reuse its arrays. */
  features(x: X, y: Y): JointFeatures;
  /** The cost of predicting `y`: from 0 up, and 0 for the truth itself. */
  loss(truth: Y, y: Y): number;
  /** Loss-augmented inference: the y with the largest loss(truth, y) + weights·features(x, y). */
  mostViolating(weights: Float64Array, x: X, truth: Y): Y;
  /** The y with the largest score. Only `model.predict` needs it. */
  predict?(weights: Float64Array, x: X): Y;
  /**
   * For outputs with a latent part, which `loss` must not read of the truth: the truth, with the latent values that
   * give it the largest score. Training starts from the values in the data; without this function they stay as they are.
   */
  complete?(weights: Float64Array, x: X, truth: Y): Y;
}

export interface StructuredData<X, Y> {
  readonly x: ArrayLike<X>;
  readonly y: ArrayLike<Y>;
  /** An example of weight 2 counts as that example twice; one of weight 0 is left out. */
  readonly weights?: ArrayLike<number> | undefined;
}
