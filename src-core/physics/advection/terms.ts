/** The terms of one species' equation on one mesh, by slot, at the time that the model's clock shows. */
import { largest, lazy, smallest, sum } from '../../algebra/collections';
import { addProduct } from '../../algebra/pattern';
import { addScaled, scaled } from '../../algebra/vectors';
import type { SpeciesBlock } from '../../coupling/species/system';
import { boundsOf, centerOf } from '../../geometry/bounds';
import { dot, type Vec3 } from '../../geometry/vec3';
import { BACKGROUND } from '../../mesh/mesh';
import type { SpatialValue } from '../../project/model';
import { metres, type ScalarProblem } from '../scalar/problem';
import { flowOf, formulasOf, substancesOf, variesInTime, type Flow } from './carried';
import type { Exterior } from './exterior';
import { convectionMatrix, diffusionMatrix, overCrossings, type Convected } from './fluxes';
import type { Space } from './space';
import type { Stated } from './stated';
import { outflowMatrix, Surfaces } from './surfaces';

/** What is given, and enters linearly. */
export interface Data {
  sources: Float64Array;
  supplies: Float64Array;
  /** The values where all free unknowns are zero. */
  lifting: Float64Array;
}

/** The equation of each node is that `taken` equals `supplied`, over its slots. */
export interface Ledger {
  /** What the slot's region takes in through its surface there. */
  taken: Float64Array;
  /** What conditions supply, less what the flow carries off. */
  supplied: Float64Array;
  /** By sources and reactions in all cells, less the decay. */
  produced: number;
}

interface Matrices {
  /** Absent where it follows a law. */
  diffusion?: Float64Array;
  convection: Convected;
  outflow: Float64Array;
  decay: Float64Array;
}

export class Terms {
  readonly surfaces: Surfaces;
  readonly flow: Flow;
  /** By unknown, 1 where it is not solved for. */
  readonly fixed: Uint8Array;
  /** Its diffusion in the exterior. */
  readonly outside: number;
  readonly isLinear: boolean;
  /** Whether its Jacobian is the same at all times and values. */
  readonly isSteady: boolean;
  readonly matrices: () => Matrices;
  private readonly hasLaw: boolean;
  private readonly varyingSources;
  private readonly onSurfaces;
  private readonly steadySources = lazy(() => this.sourcesThat(false));

  /** What another species has alike is taken from that `sibling`. */
  constructor(
    readonly space: Space,
    readonly stated: Stated,
    readonly problem: ScalarProblem,
    private readonly exterior?: Exterior,
    sibling?: Terms,
  ) {
    const [{ model, species, carriers }, { regions, wiring }] = [stated, problem];
    const formulas = formulasOf(model, species);
    [this.surfaces, this.flow] = [new Surfaces(space, problem), flowOf(space, carriers)];
    this.fixed = this.surfaces.held.slice();
    if (wiring.infinity !== undefined && (model.physics.isLogarithmic || wiring.terminals[0].voltage === 0))
      this.fixed[wiring.infinity] = 1;
    this.outside = regions.get(BACKGROUND)?.constant ?? 0;
    this.hasLaw = [...regions.values()].some(({ law }) => law);
    this.isLinear = !this.hasLaw && this.surfaces.isLinear && (species.rate?.isLinear ?? true);
    this.isSteady = this.isLinear && !variesInTime([...formulas.matrices, ...formulas.laws]);
    this.matrices = this.timed(formulas.matrices, () => this.assembled(sibling));
    this.varyingSources =
      variesInTime(formulas.sources) && this.timed(formulas.sources, () => this.sourcesThat(true));
    this.onSurfaces = this.timed(formulas.surfaces, () => ({
      supplies: this.surfaces.supplies(),
      lifting: this.surfaces.lifting(),
    }));
  }

  data(): Data {
    const [steady, varyingSources] = [this.steadySources(), this.varyingSources];
    const sources = varyingSources ? addScaled(steady.slice(), 1, varyingSources()) : steady;
    const { power, supply } = this.stated.model.physics.induction ?? {};
    const induced = supply && scaled(supply.loadOn(this.space), power!.at(0, 0, 0));
    return { ...this.onSurfaces(), sources: induced ? addScaled(induced, 1, sources) : sources };
  }

  /** What is stored at the start. Testing the initial values projects them. */
  initiallyStored(): Float64Array {
    const [{ carriers }, { reference = 0 }, square] = [
      this.stated,
      this.problem.wiring,
      metres(this.problem) ** 2,
    ];
    return this.space.load((region) => {
      const { capacity, initial } = carriers.get(region) ?? {};
      return capacity && ((point) => square * capacity(point) * ((initial?.(point) ?? 0) - reference));
    });
  }

  /** `reacted` is what the reactions produce, and `storing` the rate at which the slots store. */
  ledger(values: Float64Array, data: Data, reacted?: Float64Array, storing?: Float64Array): Ledger {
    const [pattern, { convection, outflow, decay }] = [this.space.pattern(), this.matrices()];
    const made = addProduct(data.sources.slice(), -1, pattern, decay, values);
    if (reacted) addScaled(made, 1, reacted);
    const taken = addScaled(storing?.slice() ?? new Float64Array(values.length), -1, made);
    for (const matrix of [this.diffusion(values).matrix, convection.matrix])
      addProduct(taken, 1, pattern, matrix, values);
    this.exterior?.addTaken(taken, this.outside, values);
    const supplied = addProduct(data.supplies.slice(), -1, pattern, outflow, values);
    if (this.surfaces.hasLaws) addScaled(supplied, 1, this.surfaces.byLaws(values));
    return { taken, supplied, produced: sum(made) };
  }

  /** The Jacobian at these values, without the reactions. `storage` is the storage over a step's weight. */
  block(values: Float64Array, storage?: Float64Array): SpeciesBlock {
    const [{ space }, { convection, outflow, decay }] = [this, this.matrices()];
    const { matrix, tangent } = this.diffusion(values);
    const principal = storage ? addScaled(matrix.slice(), 1, storage) : matrix.slice();
    this.surfaces.addTangent(principal, values);
    const plus = (...others: (Float64Array | undefined)[]): Float64Array =>
      space.foldedMatrix(
        others.reduce<Float64Array>(
          (total, own) => (own ? addScaled(total, 1, own) : total),
          principal.slice(),
        ),
      );
    return {
      matrix: plus(tangent, convection.matrix, outflow, decay),
      fixed: this.fixed,
      outside: this.outside,
      principal: () => plus(),
      meanFlow: () => plus(...this.meanTerms()),
    };
  }

  /** Species differ in a factor on the diffusion, which steers the upwinding too, and in their drift. */
  private assembled(sibling?: Terms): Matrices {
    const [{ space, flow }, { species, carriers }, { regions, method }] = [this, this.stated, this.problem];
    const [known, other] = [sibling?.matrices(), sibling?.stated.species ?? species];
    const ratio = species.diffusion / other.diffusion;
    const flowing = species.drift || other.drift ? undefined : known;
    const convected = ratio === 1 || method.convection !== 'steerable-upwind' ? flowing : undefined;
    const diffusion = (): Float64Array =>
      known?.diffusion ? scaled(known.diffusion, ratio) : diffusionMatrix(space, regions).matrix;
    return {
      diffusion: this.hasLaw ? undefined : diffusion(),
      convection: convected?.convection ?? convectionMatrix(space, regions, flow, method.convection),
      outflow: flowing?.outflow ?? outflowMatrix(space, flow, carriers),
      decay: known?.decay ?? space.mass((region) => regions.get(region)!.reaction),
    };
  }

  private latest?: { values: Float64Array; time?: number; found: ReturnType<typeof diffusionMatrix> };

  private diffusion(values: Float64Array): ReturnType<typeof diffusionMatrix> {
    if (!this.hasLaw) return { matrix: this.matrices().diffusion! };
    const time = this.stated.model.physics.inTime?.clock.time;
    if (this.latest?.values !== values || this.latest.time !== time)
      this.latest = { values, time, found: diffusionMatrix(this.space, this.problem.regions, values) };
    return this.latest.found;
  }

  /** Convection and decay, with the middle of the range that each has over the bodies (Kurics 2010). */
  private meanTerms(): Float64Array[] {
    const [{ space, flow }, { regions, method }, { carriers }] = [this, this.problem, this.stated];
    const [velocities, decays]: [Vec3[], number[]] = [[], []];
    const fills = (region: number): boolean => carriers.has(region);
    overCrossings(space, fills, (cell, crossing, point) => {
      const { tag } = space.mesh.cells[cell];
      if (crossing !== space.schemes.ofCell(cell).crossings[0]) return;
      velocities.push(flow.fills(tag) ? flow.inCell(cell, crossing.at, point) : [0, 0, 0]);
      decays.push(regions.get(tag)!.reaction?.(point) ?? 0);
    });
    const [velocity, decay] = [centerOf(boundsOf(velocities)), (smallest(decays) + largest(decays)) / 2];
    const mean: Flow = {
      fills,
      inCell: () => velocity,
      outOf: (_flank, _at, _point, normal) => dot(velocity, normal),
    };
    return [
      convectionMatrix(space, regions, mean, method.convection).matrix,
      outflowMatrix(space, mean, carriers),
      space.mass((region) => (fills(region) ? () => decay : undefined)),
    ];
  }

  private sourcesThat(vary: boolean): Float64Array {
    const substances = substancesOf(this.stated.model);
    return this.space.load((region) =>
      variesInTime([substances.get(region)?.source]) === vary
        ? this.problem.regions.get(region)!.source
        : undefined,
    );
  }

  /** Makes it anew when the clock has moved, if one of its formulas reads that. */
  private timed<Made>(formulas: readonly SpatialValue[], make: () => Made): () => Made {
    const clock = variesInTime(formulas) ? this.stated.model.physics.inTime!.clock : undefined;
    let known: { time?: number; made: Made } | undefined;
    return () => {
      if (!known || known.time !== clock?.time) known = { time: clock?.time, made: make() };
      return known.made;
    };
  }
}
