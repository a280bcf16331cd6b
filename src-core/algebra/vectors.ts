/** y ← y + t·x. */
export function addScaled(y: Float64Array, t: number, x: Float64Array): Float64Array {
  for (let k = 0; k < x.length; k++) y[k] += t * x[k];
  return y;
}

export function scaled(x: Float64Array, t: number): Float64Array {
  return addScaled(new Float64Array(x.length), t, x);
}

export function inner(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let k = 0; k < a.length; k++) total += a[k] * b[k];
  return total;
}

/** What a Krylov method asks of its vectors. */
export interface VectorSpace<Vector> {
  zeroLike: (x: Vector) => Vector;
  copy: (x: Vector) => Vector;
  scaled: (x: Vector, t: number) => Vector;
  /** y ← y + t·x. */
  addScaled: (y: Vector, t: number, x: Vector) => Vector;
  inner: (a: Vector, b: Vector) => number;
}

export const ARRAYS: VectorSpace<Float64Array> = {
  zeroLike: (x) => new Float64Array(x.length),
  copy: (x) => x.slice(),
  scaled,
  addScaled,
  inner,
};

export function restricted(x: Float64Array, indices: Int32Array): Float64Array {
  const y = new Float64Array(indices.length);
  for (let k = 0; k < y.length; k++) y[k] = x[indices[k]];
  return y;
}

/** y[indices] ← y[indices] + t·x. */
export function addAt(y: Float64Array, indices: Int32Array, t: number, x: Float64Array): Float64Array {
  for (let k = 0; k < indices.length; k++) y[indices[k]] += t * x[k];
  return y;
}

/** The numbers from `first` up to but not including `end`. */
export function indicesFrom(first: number, end: number): Int32Array {
  return new Int32Array(end - first).map((_, k) => first + k);
}
