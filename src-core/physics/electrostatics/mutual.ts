/** From Maxwell's form, Q = CV, to the capacitors of a circuit: between conductors, and on the diagonal to the reference. */
export function mutualCapacitance(maxwell: readonly (readonly number[])[]): number[][] {
  return maxwell.map((row, i) =>
    row.map((entry, j) => (i === j ? row.reduce((total, term) => total + term) : -entry)),
  );
}
