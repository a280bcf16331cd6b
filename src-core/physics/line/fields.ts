/** The fields of a solved line, in SI over the project's x. */
import { lazy } from '../../algebra/collections';
import { Piecewise } from '../../line/chebyshev/piecewise';
import {
  coefficientOf,
  jointsOf,
  sourceOf,
  type LayerEnd,
  type LineModel,
  type LinePhysicsName,
} from './model';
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
    /** Whether u is made of cubics, whose third derivatives are too rough for a shear force. */
    private readonly isCubic = false,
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
    if (this.isCubic) return this.field(this.balancedShear(), 3, this.stiffness());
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

  /** In the exterior of a ball of radius R, where u = u∞ + (u(R) − u∞) R/r. */
  beyond(field: string, x: number): number {
    const [{ physics, metresPerUnit }, radius] = [this.model, this.joints.at(-1)!];
    const { spring = 0, supply = 0 } = physics.stations.find(({ isExterior }) => isExterior)!;
    const rise = ((this.derivatives[0].at(radius) - supply / spring) * radius) / x;
    if (field === 'heatFlux') return (spring * rise * radius) / x;
    if (this.byName[field]().isLevel) return supply / spring + rise;
    return (field === 'gradient' ? -rise : rise) / (x * metresPerUnit);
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

  /** In each layer, V − Σ c Dʲw grows by the net load, and the integral of V is the change of the moment. */
  private balancedShear(): Piecewise {
    const { model, derivatives, joints } = this;
    const load = fittedOn(model, joints, sourceOf).minus(stressOf(model, derivatives, 0));
    const rough = load
      .times(model.metresPerUnit)
      .antiderivative()
      .plus(stressOf(model, derivatives, 1));
    const offsets = model.layers.map(({ from, to }, layer) => {
      const [first, last] = [0, 1].map((end) => this.atEnd(this.moment().curve, { layer, end }));
      return Float64Array.of(((last - first) / model.metresPerUnit - rough.integral(from, to)) / (to - from));
    });
    return rough.plus(new Piecewise(joints, offsets));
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
