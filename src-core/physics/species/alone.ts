/** Each species as a model of its own, but for the reactions between them. */
import { sum } from '../../algebra/collections';
import type { SpatialTensor, SpatialValue } from '../../project/model';
import type { Species, Substance, TransportModel } from '../transport/model';

const ONLY: Species = { name: 'u', diffusion: 1 };

export const speciesOf = ({ physics }: TransportModel): readonly Species[] => physics.species ?? [ONLY];

/** factor · Σ values. The first gives its place. */
function combined(factor: number, values: readonly SpatialValue[]): SpatialValue {
  if (factor === 1 && values.length === 1) return values[0];
  const isConstant = values.every(({ constant }) => constant !== undefined);
  const at: SpatialValue['at'] = (...where) => factor * sum(values.map((value) => value.at(...where)));
  return {
    place: values[0].place,
    uses: values[0].uses,
    at,
    constant: isConstant ? at(0, 0, 0) : undefined,
    signals: values.flatMap(({ signals = [] }) => signals),
  };
}

function scaledTensor(factor: number, tensor: SpatialTensor): SpatialTensor {
  return 'place' in tensor
    ? combined(factor, [tensor])
    : tensor.map((row) => row.map((entry) => combined(factor, [entry])));
}

export function modelOfSpecies(model: TransportModel, index: number): TransportModel {
  const [{ physics }, { diffusion, initial }] = [model, speciesOf(model)[index]];
  const isOwn = ({ species = index }: { species?: number }): boolean => species === index;
  const releases = physics.releases?.filter(isOwn) ?? [];
  const substanceOf = (name: string, own: Substance): Substance => {
    const released = releases.filter(({ on }) => on.some(({ body }) => body === name));
    const sources = [...(own.source ? [own.source] : []), ...released.map(({ value }) => value)];
    return {
      ...own,
      diffusion: scaledTensor(diffusion, own.diffusion),
      source: sources.length ? combined(1, sources) : undefined,
      initial: initial ?? own.initial ?? physics.inTime?.initial,
    };
  };
  return {
    ...model,
    bodies: model.bodies.map((body) =>
      typeof body.material === 'object' ? { ...body, material: substanceOf(body.name, body.material) } : body,
    ),
    physics: {
      ...physics,
      conditions: physics.conditions.filter(isOwn),
      background: { ...physics.background, diffusion: diffusion * physics.background.diffusion },
    },
  };
}
