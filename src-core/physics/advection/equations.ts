/** The equations of all species on one mesh: steady, or those of a stage in time, (q − known)/weight + r = 0. */
import { lazy } from '../../algebra/collections';
import { addProduct } from '../../algebra/pattern';
import type { Resources } from '../../algebra/resources';
import { addScaled, scaled } from '../../algebra/vectors';
import { speciesSolver } from '../../coupling/species/solver';
import type { SpeciesSolver, SpeciesSystem } from '../../coupling/species/system';
import type { Disposable } from '../../native/addon';
import type { SolveOptions } from '../physics';
import { metres, type ScalarProblem } from '../scalar/problem';
import { Reactions } from '../species/reactions';
import { Exterior } from './exterior';
import type { Space } from './space';
import type { Stated } from './stated';
import { Terms, type Data, type Ledger } from './terms';

/** A model, ready for any mesh. */
export interface Setting {
  stated: readonly Stated[];
  /** By species, with the method that runs. */
  problems: readonly ScalarProblem[];
  /** Has no given values, so that its unknowns serve all species. */
  shared: ScalarProblem;
}

/** Of a stage in time. `known` is by species and slot. */
export interface Stepped {
  weight: number;
  known: readonly Float64Array[];
}

export interface Linearised {
  system: SpeciesSystem;
  solver: SpeciesSolver;
}

/** Steps go up and down a ladder, so that the factors of a few neighbouring weights serve most of them. */
export const KEPT_SOLVERS = 3;

export class Equations implements Disposable {
  readonly terms: Terms[] = [];
  readonly exterior?: Exterior;
  readonly isLinear: boolean;
  /** L²m, tested. It is the mass of the reactions too, since only transport has those. */
  readonly storage: Float64Array;
  readonly reactions: Reactions;
  private readonly foldedStorage = lazy(() => this.space.foldedMatrix(this.storage));
  /** By weight, the latest last. */
  private readonly kept = new Map<number, Linearised>();

  constructor(
    readonly setting: Setting,
    readonly space: Space,
    readonly options: SolveOptions,
    resources: Resources,
  ) {
    const { stated, problems, shared } = setting;
    const [{ carriers, model }] = stated;
    options.onProgress('assembling', 0.05);
    if (space.discretisation.domains.length)
      this.exterior = new Exterior(
        space,
        shared,
        !!model.physics.isLogarithmic,
        options.tolerance,
        resources,
      );
    options.onProgress('assembling', 0.15);
    stated.forEach((own, s) =>
      this.terms.push(new Terms(space, own, problems[s], this.exterior, this.terms[0])),
    );
    this.isLinear = this.terms.every(({ isLinear }) => isLinear);
    const square = metres(shared) ** 2;
    this.storage = space.mass((region) => {
      const carrier = carriers.get(region);
      return carrier && ((point) => square * carrier.capacity(point));
    });
    const species = stated.map((own) => own.species);
    this.reactions = new Reactions(
      space,
      species,
      this.storage,
      (region) => carriers.has(region),
      shared.scene,
    );
  }

  /** q, by slot. */
  stored(values: Float64Array): Float64Array {
    return addProduct(new Float64Array(values.length), 1, this.space.pattern(), this.storage, values);
  }

  /** `storing` is dq/dt. All are by species. */
  ledgers(
    values: readonly Float64Array[],
    data: readonly Data[],
    storing?: readonly Float64Array[],
  ): Ledger[] {
    const reacted = this.reactions.produced(values);
    return this.terms.map((terms, s) => terms.ledger(values[s], data[s], reacted[s], storing?.[s]));
  }

  ledgersOfStage(values: readonly Float64Array[], data: readonly Data[], stage?: Stepped): Ledger[] {
    const storing = stage?.known.map((known, s) =>
      scaled(addScaled(this.stored(values[s]), -1, known), 1 / stage.weight),
    );
    return this.ledgers(values, data, storing);
  }

  /** From the slots of each species to the free unknowns of all. */
  gathered(bySlot: readonly Float64Array[]): Float64Array {
    const { space } = this;
    const all = new Float64Array(bySlot.length * space.size);
    bySlot.forEach((own, s) => {
      const [folded, { fixed }] = [space.folded(own), this.terms[s]];
      for (let dof = 0; dof < space.size; dof++) if (!fixed[dof]) all[s * space.size + dof] = folded[dof];
    });
    return all;
  }

  /** The values by species and slot, from those of the free unknowns. */
  spread(unknowns: Float64Array, data?: readonly Data[]): Float64Array[] {
    const { dofOf, size } = this.space;
    return this.terms.map((_, s) => {
      const values = data?.[s].lifting.slice() ?? new Float64Array(dofOf.length);
      for (let slot = 0; slot < dofOf.length; slot++) values[slot] += unknowns[s * size + dofOf[slot]];
      return values;
    });
  }

  /** The free unknowns that come nearest to these values. */
  unknownsOf(values: readonly Float64Array[], data: readonly Data[]): Float64Array {
    const { size } = this.space;
    const unknowns = new Float64Array(values.length * size);
    this.terms.forEach(({ fixed }, s) => {
      for (let dof = 0; dof < size; dof++)
        if (!fixed[dof]) unknowns[s * size + dof] = values[s][dof] - data[s].lifting[dof];
    });
    return unknowns;
  }

  /** The Jacobian at these values. A steady one has an infinite weight. */
  linearised(values: readonly Float64Array[], weight = Infinity): Linearised {
    const { kept, options, setting } = this;
    const before = kept.get(weight);
    const system =
      before && this.terms.every(({ isSteady }) => isSteady) ? before.system : this.system(values, weight);
    kept.delete(weight);
    for (const [other, { solver }] of [...kept].slice(0, 1 - KEPT_SOLVERS)) {
      solver.dispose();
      kept.delete(other);
    }
    const solver =
      before?.solver ??
      speciesSolver(system, { ...setting.shared.method, solver: options.solver, admit: options.admit });
    return kept.set(weight, { system, solver }).get(weight)!;
  }

  /** The one that was last made for this weight, or else at these values. */
  latest(values: readonly Float64Array[], weight = Infinity): Linearised {
    return this.kept.get(weight) ?? this.linearised(values, weight);
  }

  dispose(): void {
    for (const { solver } of this.kept.values()) solver.dispose();
    this.kept.clear();
  }

  private system(values: readonly Float64Array[], weight: number): SpeciesSystem {
    const storage = Number.isFinite(weight) ? scaled(this.storage, 1 / weight) : undefined;
    return {
      size: this.space.size,
      pattern: this.space.dofPattern(),
      species: this.terms.map((terms, s) => terms.block(values[s], storage)),
      mass: this.foldedStorage(),
      reactions: this.reactions.linearised(values),
      exterior: this.exterior?.block,
    };
  }
}
