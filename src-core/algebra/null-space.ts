/**
 * A basis of the solutions of a few homogeneous equations with small whole coefficients, by Gauss-Jordan elimination.
 * Each vector is 1 at an unknown where all the others are 0.
 */
export function nullSpace(equations: readonly (readonly number[])[], unknowns: number): number[][] {
  const reduced: { pivot: number; row: number[] }[] = [];
  const clear = (row: number[], { pivot, row: other }: (typeof reduced)[number]): void => {
    const share = row[pivot];
    if (share) for (let k = 0; k < unknowns; k++) row[k] -= share * other[k];
  };
  for (const equation of equations) {
    const row = [...equation];
    for (const earlier of reduced) clear(row, earlier);
    const pivot = row.findIndex((entry) => Math.abs(entry) > 1e-9);
    if (pivot < 0) continue;
    const latest = { pivot, row: row.map((entry) => entry / row[pivot]) };
    for (const earlier of reduced) clear(earlier.row, latest);
    reduced.push(latest);
  }
  const basis: number[][] = [];
  for (let free = 0; free < unknowns; free++) {
    if (reduced.some(({ pivot }) => pivot === free)) continue;
    const vector = Array<number>(unknowns).fill(0).with(free, 1);
    for (const { pivot, row } of reduced) vector[pivot] = -row[free];
    basis.push(vector);
  }
  return basis;
}
