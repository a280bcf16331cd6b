/** y ← y + t·x. */
export function addScaled(y: Float64Array, t: number, x: Float64Array): Float64Array {
  for (let k = 0; k < x.length; k++) y[k] += t * x[k];
  return y;
}

export function inner(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let k = 0; k < a.length; k++) total += a[k] * b[k];
  return total;
}

export function restricted(x: Float64Array, indices: Int32Array): Float64Array {
  return Float64Array.from(indices, (index) => x[index]);
}

/** y[indices] ← y[indices] + t·x. */
export function addAt(y: Float64Array, indices: Int32Array, t: number, x: Float64Array): void {
  indices.forEach((index, k) => (y[index] += t * x[k]));
}
