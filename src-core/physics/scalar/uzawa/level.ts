/** A problem on one mesh, as Uzawa's iteration takes it: with its own voltages and charges, and its laws as they are. */
import type { Resources } from '../../../algebra/resources';
import { addScaled } from '../../../algebra/vectors';
import type { State } from '../../../coupling/problem';
import type { UzawaCase } from '../../../coupling/uzawa/iteration';
import { StepSize } from '../../../coupling/uzawa/step-size';
import { UzawaSystem } from '../../../coupling/uzawa/system';
import type { Disposable } from '../../../native/addon';
import { assembleVolume, type Volume } from '../../../volume/assemble';
import type { Media, Medium } from '../../../volume/medium';
import type { Discretisation } from '../discretise';
import { liftingsOf } from '../domains';
import { contributorsOf, coupledProblem, surfaceLoad } from '../linear-solver';
import { potentialOf, type Potential } from '../potential';
import type { Impression, ScalarProblem } from '../problem';

/** With its law's coefficient and no derivative, so that the matrix at u, times u, is a(u; ·). */
function secant({ law, ...medium }: Medium): Medium {
  return {
    ...medium,
    law: law && {
      usesValue: law.usesValue,
      isFrozen: true,
      at: (...state) => ({ coefficient: law.at(...state).coefficient, byValue: 0, bySlope: 0 }),
    },
  };
}

export class UzawaLevel implements UzawaCase {
  readonly system: UzawaSystem;
  readonly impression?: Impression;
  readonly onSurfaces: Float64Array;
  readonly start: Float64Array;
  readonly charges: Float64Array;
  readonly isLoaded = true;
  private readonly liftings: ReturnType<typeof liftingsOf>;
  private readonly media: Map<number, Medium>;
  private readonly isLinear: boolean;
  private readonly owned: Disposable[] = [];
  private volume?: Volume;

  private readonly resources: Resources = {
    own: (item) => {
      if (item) this.owned.push(item);
      return item;
    },
  };

  constructor(
    private readonly problem: ScalarProblem,
    readonly discretisation: Discretisation,
    innerProduct: Media,
    tolerance: number,
  ) {
    const [{ regions, wiring, method }, { unknowns, layout, surfaceLaws }] = [problem, discretisation];
    const { terminals, typicalValue = 0 } = wiring;
    this.impression = problem.impress?.(layout.mesh, method.order);
    this.liftings = liftingsOf(problem, discretisation, this.impression);
    this.onSurfaces = surfaceLoad(problem, discretisation, this.impression);
    this.media = new Map([...regions].map(([region, own]) => [region, secant(own)]));
    this.isLinear = surfaceLaws.isLinear && ![...regions.values()].some(({ law }) => law);
    this.system = new UzawaSystem(
      coupledProblem(problem, discretisation, tolerance, this.liftings),
      innerProduct,
      [...terminals.keys()].filter((terminal) => terminals[terminal].voltage === undefined),
      this.resources,
    );
    this.charges = Float64Array.from(terminals, ({ charge }) => charge);
    this.start = new Float64Array(unknowns.size).fill(surfaceLaws.isLinear ? 0 : typicalValue);
    this.start.set(unknowns.fixed);
    this.start.set(terminals.map(({ voltage }) => voltage ?? 0));
  }

  /** Without unknowns, with the media's typical coefficients. It lasts until the next call. */
  readonly volumeAt = (x?: Float64Array): Volume => {
    if (this.volume && this.isLinear) return this.volume;
    this.volume?.stiffness!.dispose();
    const [{ discretisation }, shifts] = [this, this.impression?.cells];
    this.volume = assembleVolume(
      contributorsOf(discretisation),
      discretisation.unknowns,
      (region) => this.media.get(region),
      this.resources,
      x,
      { own: shifts, ofState: shifts },
    );
    addScaled(this.volume.load, 1, this.onSurfaces);
    return this.volume;
  };

  /** The load of the cells alone. */
  sources(): Float64Array {
    return addScaled(this.volumeAt().load.slice(), -1, this.onSurfaces);
  }

  stepSize(): StepSize {
    return new StepSize(this.system.spectrum(this.volumeAt()), this.problem.method.relaxation);
  }

  potentialOf(state: State): Potential {
    return potentialOf(this.problem, this.discretisation, state, {
      liftings: this.liftings,
      shifts: this.impression?.cells,
    });
  }

  dispose(): void {
    for (const item of this.owned) item.dispose();
  }
}
