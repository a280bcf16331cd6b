/** The outputs of a solved line. Those of a plane wall are per m², and those of a cylinder per m. */
import { bestBy, largest, sum } from '../../algebra/collections';
import { grainOf } from '../../line/chebyshev/fit';
import { Piecewise, type Extremum } from '../../line/chebyshev/piecewise';
import { formatShort } from '../../project/format-number';
import { FIELDS } from '../declarations';
import type { Evaluation } from '../physics';
import { chargeAt } from './conductors';
import { heightOf, type LineFields } from './fields';
import { sourceOf, type LineOutput } from './model';
import { areaAt, fittedOn, stressOf } from './stating';

type Of<Type> = LineOutput & { type: Type };

const PER = { plane: '/m²', cylindrical: '/m', spherical: '' };
const AMOUNTS = { plane: 'm', cylindrical: 'm²', spherical: 'm³' };
/** In grains. The methods close in on a point with pieces this narrow only where something is infinite. */
const NARROW = 1e4;

const total = (value: number, unit: string, naturalScale: number): Evaluation => ({
  values: [value],
  unit,
  axes: [],
  naturalScale,
  kind: 'integral',
});

/** ∫ curve dV over some layers. */
function overLayers({ model, joints }: LineFields, curve: Piecewise, layers: readonly number[]): number {
  const weighted = curve.times(Piecewise.of((x) => areaAt(model, x), joints));
  return model.metresPerUnit * sum(layers.map((k) => weighted.integral(joints[k], joints[k + 1])));
}

/** The most that crosses any section. */
function largestFlow(fields: LineFields): number {
  const [{ model, joints }, { curve, scale }] = [fields, fields.flux()];
  const crossing = heightOf(curve.times(Piecewise.of((x) => areaAt(model, x), joints)));
  return scale > heightOf(curve) ? scale * areaAt(model, joints.at(-1)!) : crossing;
}

function probe(fields: LineFields, { field, points }: Of<'probe'>): Evaluation {
  const [{ curve, scale, isVector }, { joints }] = [fields.byName[field](), fields];
  const reach = 8 * grainOf(joints);
  const doubtful = points.find(({ x, layer }) => {
    const isWithin = x - reach > joints[layer] && x + reach < joints[layer + 1];
    return isWithin && Math.abs(curve.at(x + reach) - curve.at(x - reach)) > 1e-3 * scale;
  });
  return {
    values: points.map(({ x, layer }) => {
      if (layer === joints.length - 1) return fields.beyond(field, x);
      return x < joints[layer + 1]
        ? curve.at(Math.max(x, joints[layer]))
        : fields.atEnd(curve, { layer, end: 1 });
    }),
    unit: FIELDS[field].unit,
    axes: [
      { name: 'point', labels: points.map(({ label }) => label) },
      ...(isVector ? [{ name: 'component', labels: ['x'] }] : []),
    ],
    naturalScale: scale,
    kind: 'value',
    warnings: doubtful && [
      `The field jumps at ${doubtful.label}, and the value is that of one side. Move the point, or part the body there.`,
    ],
  };
}

function maximum(fields: LineFields, { field, layers, ends }: Of<'maximum'>): Evaluation {
  const [{ curve, scale, isLevel }, { joints }] = [fields.byName[field](), fields];
  const candidates: Extremum[] = [
    ...layers.flatMap((k) => Object.values(curve.between(joints[k], joints[k + 1]).extrema())),
    ...ends.map((own) => {
      const x = joints[own.layer + own.end];
      return {
        x,
        value: own.layer === joints.length - 1 ? fields.beyond(field, x) : fields.atEnd(curve, own),
      };
    }),
  ];
  const sizeOf = ({ value }: Extremum): number => (isLevel ? value : Math.abs(value));
  const peak = bestBy(candidates, sizeOf)!;
  const piece = curve.pieceAt(peak.x);
  const [from, to] = curve.breaks.slice(piece, piece + 2);
  const reach = NARROW * grainOf(joints);
  const beside = largest([-reach, reach].map((step) => Math.abs(curve.at(peak.x + step))));
  const unbounded = to - from < reach && Math.abs(peak.value) > 1.1 * beside;
  return {
    ...total(sizeOf(peak), FIELDS[field].unit, scale),
    location: [peak.x],
    unbounded,
    warnings: unbounded ? [`The field grows without bound towards x = ${formatShort(peak.x, 6)}.`] : [],
  };
}

/** Relative to the exact solution's own norm; where that is zero, the root mean square. */
function error(fields: LineFields, { exact, norm, layers }: Of<'error'>): Evaluation {
  const { model, joints, derivatives } = fields;
  const order = Number(norm === 'H1');
  const parts = layers.map((k) => {
    const ends = joints.slice(k, k + 2);
    const area = Piecewise.of((x) => areaAt(model, x), ends);
    const wanted = Piecewise.of((x) => exact.at(x, 0, 0), ends)
      .derivative(order)
      .times(model.metresPerUnit ** -order);
    const off = derivatives[order].between(ends[0], ends[1]).minus(wanted);
    return [off.times(area).inner(off), wanted.times(area).inner(wanted), area.integral()];
  });
  const [wrong, whole, volume] = [0, 1, 2].map((part) => sum(parts.map((own) => own[part])));
  return { ...total(Math.sqrt(Math.max(0, wrong) / (whole || volume)), '', 1), isDiagnostic: true };
}

/** A support takes the jump of the force across the beam, or of the moment, less the loads at its own joint. */
function reaction(fields: LineFields, { type, joints }: Of<'reaction' | 'reactionMoment'>): Evaluation {
  const [{ model, derivatives }, derivative] = [fields, Number(type === 'reactionMoment')];
  const { curve, scale } = derivative ? fields.moment() : fields.shear();
  const carried = derivative ? curve.times(-1) : curve.minus(stressOf(model, derivatives, 1));
  const loads = model.physics.stations.filter(
    (own) => own.derivative === derivative && joints.includes(own.joint),
  );
  const value =
    sum(joints.map((joint) => fields.jumpOf(carried, joint))) - sum(loads.map(({ supply = 0 }) => supply));
  return total(value, derivative ? 'N·m' : 'N', Math.max(scale, heightOf(carried)));
}

/** ½ ∫ ε E² dV, with what lies round a ball. */
function energy(fields: LineFields): number {
  const [{ model, joints }, [u, slope]] = [fields, fields.derivatives];
  const within = overLayers(fields, fields.flux().curve.times(slope), [...model.layers.keys()]);
  const beyond = model.physics.stations.map(
    ({ joint, spring = 0 }) => spring * areaAt(model, joints[joint]) * u.at(joints[joint]) ** 2,
  );
  return (sum(beyond) - within) / 2;
}

export function evaluate(fields: LineFields, output: LineOutput, capacitances?: number[][]): Evaluation {
  const [{ model, joints }, [u]] = [fields, fields.derivatives];
  const [per, amount] = [PER[model.profile], AMOUNTS[model.profile]];
  switch (output.type) {
    case 'probe':
      return probe(fields, output);
    case 'maximum':
      return maximum(fields, output);
    case 'error':
      return error(fields, output);
    case 'reaction':
    case 'reactionMoment':
      return reaction(fields, output);
    case 'flux':
    case 'heatFlow': {
      const flows = output.ends.map(
        (own) =>
          (2 * own.end - 1) *
          areaAt(model, joints[own.layer + own.end]) *
          fields.atEnd(fields.flux().curve, own),
      );
      return total(sum(flows), output.type === 'flux' ? `${amount}/s` : `W${per}`, largestFlow(fields));
    }
    case 'integral': {
      const volume = overLayers(fields, Piecewise.constant(1, joints), output.layers);
      return total(overLayers(fields, u, output.layers), amount, heightOf(u) * volume);
    }
    case 'charge': {
      const within = overLayers(fields, fittedOn(model, joints, sourceOf), output.layers);
      const charges = output.joints.map((joint) => chargeAt(fields, joint));
      return total(within + sum(charges), `C${per}`, largestFlow(fields));
    }
    case 'energy':
      return total(energy(fields), `J${per}`, largestFlow(fields) * heightOf(u));
    case 'capacitanceMatrix': {
      const axis = { name: 'conductor', labels: model.physics.nets!.map(({ name }) => name) };
      const ofWhole = (fields.stiffness() * areaAt(model, joints[1])) / fields.length;
      return { ...total(0, `F${per}`, ofWhole), values: capacitances!.flat(), axes: [axis, axis] };
    }
  }
}
