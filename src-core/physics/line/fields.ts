/** The fields of a solved line, in SI over the project's x. */
import { lazy } from '../../algebra/collections';
import type { Piecewise } from '../../line/chebyshev/piecewise';
import { coefficientOf, jointsOf, type LayerEnd, type LineModel, type LinePhysicsName } from './model';
import { breaksOf, fittedOn, stateAt, stressOf, type Derivatives } from './stating';

export interface LineField {
  curve: Piecewise;
  /** What an output is compared with where it vanishes: the field's largest magnitude, unless that is mere rounding. */
  scale: number;
  /** Whether its peak is its highest value, and not its largest magnitude. */
  isLevel?: boolean;
  isVector?: boolean;
}

/** A field counts as rounding under this share of what u would give if it changed by its own size along the line. */
const FAINT = 1e-3;

export function heightOf(curve: Piecewise): number {
  const { min, max } = curve.extrema();
  return Math.max(max.value, -min.value);
}

export class LineFields {
  readonly joints: number[];
  readonly byName: Record<string, () => LineField>;

  constructor(
    readonly model: LineModel,
    readonly derivatives: Derivatives,
  ) {
    this.joints = jointsOf(model.layers);
    const [u, slope] = derivatives;
    const level = lazy(() => ({ curve: u, scale: this.height(), isLevel: true }));
    const gradient = (sign: number) => lazy(() => ({ ...this.field(slope.times(sign), 1), isVector: true }));
    const all: Record<LinePhysicsName, LineFields['byName']> = {
      transport: { u: level, gradient: gradient(1) },
      heat: { temperature: level, heatFlux: this.flux },
      electrostatics: { potential: level, electricField: gradient(-1) },
      beam: {
        deflection: lazy(() => this.field(u, 0)),
        slope: lazy(() => this.field(slope, 1)),
        moment: this.moment,
        shear: this.shear,
        bendingStress: lazy(() => this.bendingStress()),
      },
    };
    this.byName = all[model.physics.type];
  }

  /** −A Du + bu, per area and towards rising x. */
  readonly flux = lazy((): LineField => ({
    ...this.field(stressOf(this.model, this.derivatives, 1).times(-1), 1, this.stiffness()),
    isVector: true,
  }));

  /** EI w″. */
  readonly moment = lazy(() => this.field(this.rigidity().times(this.derivatives[2]), 2, this.stiffness()));

  /** The moment's derivative. */
  readonly shear = lazy(() => {
    const [rigidity, [, , curvature, third]] = [this.rigidity(), this.derivatives];
    const curve = rigidity
      .times(third)
      .plus(rigidity.derivative().times(curvature), 1 / this.model.metresPerUnit);
    return this.field(curve, 3, this.stiffness());
  });

  /** The harmonic mean of the leading coefficient. */
  readonly stiffness = lazy((): number => {
    const { layers, physics } = this.model;
    const compliance = layers.reduce((total, { from, to, body }) => {
      const x = (from + to) / 2;
      const { halfOrder } = physics;
      return (
        total +
        (to - from) /
          coefficientOf(physics.media[body], halfOrder, halfOrder, x, stateAt(this.derivatives, x))
      );
    }, 0);
    return (this.joints.at(-1)! - this.joints[0]) / compliance;
  });

  /** In metres. */
  get length(): number {
    return (this.joints.at(-1)! - this.joints[0]) * this.model.metresPerUnit;
  }

  atEnd(curve: Piecewise, { layer, end }: LayerEnd): number {
    return curve.at(this.joints[layer + end], end ? 'left' : 'right');
  }

  /** Above a joint less below it. Beyond the line everything is zero. */
  jumpOf(curve: Piecewise, joint: number): number {
    const above = joint < this.model.layers.length ? this.atEnd(curve, { layer: joint, end: 0 }) : 0;
    return above - (joint ? this.atEnd(curve, { layer: joint - 1, end: 1 }) : 0);
  }

  private readonly height = lazy(() => heightOf(this.derivatives[0]));

  private readonly rigidity = lazy(() =>
    fittedOn(this.model, breaksOf(this.derivatives), (medium, x) => coefficientOf(medium, 2, 2, x)),
  );

  /** The curve is `factor` times this derivative of u. */
  private field(curve: Piecewise, order: number, factor = 1): LineField {
    return {
      curve,
      scale: Math.max(heightOf(curve), (FAINT * factor * this.height()) / this.length ** order),
    };
  }

  /** Zero in bodies that have no section. */
  private bendingStress(): LineField {
    const moment = this.moment();
    const perMoment = fittedOn(
      this.model,
      moment.curve.breaks,
      (medium, x) => medium.stressPerMoment?.at(x, 0, 0) ?? 0,
    );
    return this.field(moment.curve.times(perMoment), 2, this.stiffness() * heightOf(perMoment));
  }
}
