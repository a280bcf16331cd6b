/** A line model as its schematic shows it. A condition that is faulty is left out. */
import { groupBy, range } from '../../src-core/algebra/collections';
import type { Project } from '../../src-core/physics/declarations';
import { hasCentre, inside } from '../../src-core/physics/line/model';
import { prevailing, type Places } from '../../src-core/physics/line/resolve/places';
import { unlessRefused } from '../../src-core/project/errors';
import type { Evaluator, Formula } from '../../src-core/project/expressions/evaluator';
import { quantityWithUnit } from '../../src-core/project/expressions/units';
import { formatWithUnit } from '../../src-core/project/format-number';
import { isBeam, isUnboundedBall, placesOf } from '../document/lines';
import { memoLast } from '../document/memo';
import { conditionNode } from '../document/operations/setup';
import { isPointLoad } from '../document/operations/stations';
import { valueAt } from '../document/paths';
import { valuesOf } from '../document/validity';
import { isFormula, labelOf, resolved, variantOf } from '../forms/schema';
import { unitOnLine } from '../forms/spaces';
import { unitLabel } from '../forms/units';

type Condition = NonNullable<Project['physics']['conditions']>[number];

export interface DrawnLayer {
  from: number;
  to: number;
  body: string;
  index: number;
  material?: string;
  /** At its left and at its right. */
  faces: (string | undefined)[];
}

interface DrawnCondition {
  index: number;
  type: string;
  title: string;
  /** Its numbers, with their units. */
  lines: string[];
}

/** A condition at a point. */
export interface Mark extends DrawnCondition {
  x: number;
  /** −1 at the line's left end, 1 at its right one, and 0 between. */
  outward: number;
  /** Of its value; 1 if that is no plain number. */
  sign: number;
}

/** A condition along a layer, with its value at evenly spaced points from end to end. */
export interface Band extends DrawnCondition {
  from: number;
  to: number;
  values: number[];
}

export interface DrawnLine {
  isBeam: boolean;
  /** The coordinate's letter. */
  axis: string;
  unit: string;
  layers: DrawnLayer[];
  marks: Mark[];
  bands: Band[];
  /** What the ends are that have no condition. */
  bareEnds: { x: number; outward: number; text: string }[];
}

const LETTERS: Record<string, string> = {
  coefficient: 'h',
  ambient: 'T∞',
  emissivity: 'ε',
  deflection: 'w',
  slope: 'θ',
  flux: 'flux',
};
const LETTERS_OF_VALUES: Record<string, string> = { temperature: 'T', flux: 'q', jump: 'Δu', source: 'f' };
const BAND_POINTS = 61;

const fillsBodies = ({ type }: Condition): boolean => ['load', 'source', 'conductor'].includes(type);

function described(project: Project, index: number, values: Evaluator): DrawnCondition & { sign: number } {
  const condition = project.physics.conditions![index];
  const { type } = condition;
  const node = variantOf(conditionNode(project), type);
  const given = Object.entries(condition)
    .filter(([key]) => key !== 'at' && key !== 'derivative' && isFormula(resolved(node.properties![key])))
    .map(([key, formula]) => {
      const unit = unitOnLine(project, resolved(node.properties![key]).unit ?? '');
      const number = unlessRefused(() => values.number(formula as Formula, '', quantityWithUnit(unit)));
      const held = `u${'′'.repeat(Math.min(5, Number(valueAt(condition, ['derivative'])) || 0))}`;
      const letter = key === 'value' ? (type === 'value' ? held : LETTERS_OF_VALUES[type]) : LETTERS[key];
      const text =
        number === undefined ? String(formula) : formatWithUnit(number, unit, 5).replace(/^-/, '−');
      return { key, number, text: letter ? `${letter} = ${text}` : text };
    });
  const sign = Math.sign(given.find(({ key }) => key === 'value')?.number ?? 1);
  return { index, type, title: labelOf(type, node), lines: given.map(({ text }) => text), sign };
}

function marksOf(project: Project, whole: Places, values: Evaluator): Mark[] {
  const conditions: Condition[] = project.physics.conditions ?? [];
  const positions = conditions.map((own) => {
    const at = valueAt(own, ['at']) as Formula | undefined;
    return at === undefined ? undefined : (unlessRefused(() => values.number(at, '', 'length')) ?? NaN);
  });
  const places = whole.cutAt(positions.filter((x): x is number => Number.isFinite(x)));
  const placed = conditions.flatMap((own, index) =>
    [own.on].flat().flatMap((on) => {
      if (fillsBodies(own) && places.layersOf(on).length) return [];
      return unlessRefused(() => places.covered({ on, own, index }, '', positions[index])) ?? [];
    }),
  );
  const rivals = groupBy(
    placed,
    ({ input: { own } }) => isPointLoad(own.type) || valueAt(own, ['derivative']),
  );
  return [...rivals.values()]
    .flatMap((group) => prevailing(group, places, () => false))
    .map(({ input, layer, end }) => ({
      ...described(project, input.index, values),
      x: places.layers[layer][end ? 'to' : 'from'],
      outward: places.isOuter(layer + end) ? 2 * end - 1 : 0,
    }));
}

function bandsOf(project: Project, places: Places, values: Evaluator): Band[] {
  return ((project.physics.conditions ?? []) as Condition[]).flatMap((own, index) =>
    (fillsBodies(own) ? [own.on].flat().flatMap((on) => places.layersOf(on)) : []).map((k) => {
      const layer = places.layers[k];
      const { from, to } = layer;
      const samples = unlessRefused(() => {
        const load = own.type === 'load' && values.spatial(own.value, '', 'lineLoad');
        const points = range(BAND_POINTS).map((n) =>
          inside(layer, from + ((to - from) * n) / (BAND_POINTS - 1)),
        );
        return load ? points.map((x) => load.at(x, 0, 0)) : undefined;
      });
      return { ...described(project, index, values), from, to, values: samples ?? [0, 0] };
    }),
  );
}

function bareText(project: Project, places: Places, outward: number): string {
  if (outward < 0 && hasCentre(places)) return project.radial === 'spherical' ? 'centre' : 'axis';
  if (outward > 0 && isUnboundedBall(project)) return 'unbounded';
  return project.physics.type === 'heat' ? 'insulated' : 'no condition';
}

/** Nothing while it has no bodies, or their shapes are faulty. */
export const drawnLineOf = memoLast((project: Project): DrawnLine | undefined => {
  const [places, values] = [placesOf(project), valuesOf(project)];
  if (!places || !values) return undefined;
  const [marks, bands] = [marksOf(project, places, values), bandsOf(project, places, values)];
  const ends = [-1, 1].map((outward) => ({ outward, x: places.joints.at(outward < 0 ? 0 : -1)! }));
  const isBare = ({ x, outward }: (typeof ends)[number]): boolean =>
    !marks.some((mark) => mark.outward === outward) &&
    !bands.some(({ type, from, to }) => type === 'conductor' && (from === x || to === x));
  return {
    isBeam: isBeam(project),
    axis: project.radial ? 'r' : 'x',
    unit: unitLabel(project.lengthUnit ?? 'm'),
    layers: places.layers.map(({ from, to, body: index, names }) => {
      const { name, material } = project.bodies[index];
      return {
        from,
        to,
        index,
        body: name,
        material: typeof material === 'string' ? material : undefined,
        faces: names.map(([narrowest]) => narrowest),
      };
    }),
    marks,
    bands,
    bareEnds: ends.filter(isBare).map((end) => ({ ...end, text: bareText(project, places, end.outward) })),
  };
});
