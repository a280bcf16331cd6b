import type { Disposable } from '../native/addon';

/** Owns native matrices until some work ends. */
export interface Resources {
  own<Item extends Disposable | null>(item: Item): Item;
}

/** The garbage collector does not see native memory, so it is released here. */
export class Holdings implements Resources, Disposable {
  private readonly owned: Disposable[] = [];

  readonly own: Resources['own'] = (item) => {
    if (item) this.owned.push(item);
    return item;
  };

  dispose(): void {
    for (const item of this.owned.splice(0)) item.dispose();
  }
}

/** Releases them after a fault too. */
export function withResources<Result>(work: (resources: Resources) => Result): Result {
  const holdings = new Holdings();
  try {
    return work(holdings);
  } finally {
    holdings.dispose();
  }
}

/** A matrix that should be positive definite is not: quadrature was too coarse for the geometry, or that is degenerate. */
export class IndefiniteError extends Error {}

/** For a factor that exists only if its matrix is positive definite. */
export function definite<Factor>(factor: Factor | null): Factor {
  if (!factor) throw new IndefiniteError('The system is not positive definite.');
  return factor;
}
