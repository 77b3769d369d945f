import { lanes, storePair } from "../lanes";
import { Span } from "../span";
import { clamped, expOfExponent, toExponent } from "./exp";

/**
 * out[slot] = exp(−ratio·‖x − z‖²), from the products x·z and both half norms. It takes two sweeps because
 * the processor overlaps short chains of dependent steps better than one long one.
 */
export function applyRbf<T>(
  products: Span<T>,
  width: i32,
  halfNorm: T,
  halfNorms: Span<T>,
  ratio: f64,
  out: Span<T>,
): void {
  const own = v128.splat<T>(halfNorm);
  const factor = v128.splat<T>(<T>(ratio * toExponent<T>()));
  const end = out.from(width);
  const step = 2 * lanes<T>();
  for (let to = out; to != end; to = to.from(step)) {
    const left = inline.always(exponents<T>(v128.load(products.address), v128.load(halfNorms.address), own, factor));
    const right = inline.always(
      exponents<T>(v128.load(products.address, 16), v128.load(halfNorms.address, 16), own, factor),
    );
    storePair(to.address, left, right);
    products = products.from(step);
    halfNorms = halfNorms.from(step);
  }
  for (let to = out; to != end; to = to.from(step)) {
    const left = inline.always(expOfExponent<T>(to.vector(0)));
    const right = inline.always(expOfExponent<T>(v128.load(to.address, 16)));
    storePair(to.address, left, right);
  }
}

function exponents<T>(products: v128, halfNorms: v128, own: v128, factor: v128): v128 {
  const half = v128.pmin<T>(v128.sub<T>(products, v128.add<T>(own, halfNorms)), v128.splat<T>(<T>0));
  return clamped<T>(v128.mul<T>(half, factor));
}
