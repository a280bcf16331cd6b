/** The layers of a line stay in touch: what lies beyond one moves as it comes, grows or goes. */
import { SAME_PLACE } from '../../../src-core/geometry/intervals';
import type { Project } from '../../../src-core/physics/declarations';
import { InputError, unlessRefused } from '../../../src-core/project/errors';
import type { Formula } from '../../../src-core/project/expressions/evaluator';
import { evaluatorOf } from '../../../src-core/project/resolve/model';
import type { BodyItem } from '../items';
import { isBeam, layerNoun, placesOf } from '../lines';
import { copyOf, setAt, valueAt, type Path } from '../paths';
import { materialPathOf } from '../transport';
import { addBody, bodyNamed, removeBodies, type BodyInput } from './bodies';
import { freeName, roundSize } from './formulas';
import { redirect, selectionOf } from './references';
import { sumOf } from './sums';

export type Side = 'left' | 'right';

/** In the length unit, of the first layer of an empty line. */
const FIRST_THICKNESS = 100;

/** The ends of a body that is one interval, and lies where they say. */
export const endsOf = ({ shape, transform }: BodyInput): { min: Formula; max: Formula } | undefined =>
  shape.type === 'interval' && !transform && !shape.transform ? shape : undefined;

/** NaN while it is faulty. */
export function readerOf(project: Project): (formula: Formula) => number {
  const values = unlessRefused(() => evaluatorOf(copyOf(project)));
  return (formula) => unlessRefused(() => values?.number(formula, '', 'length')) ?? NaN;
}

/** Where probes read and where conditions act within bodies. */
function pointPaths({ outputs = [], physics }: Project): Path[] {
  return [
    ...outputs.flatMap((own, k) =>
      own.type === 'probe' ? own.points.map((_, n) => ['outputs', k, 'points', n, 0]) : [],
    ),
    ...(physics.conditions ?? []).flatMap((own, k) =>
      valueAt(own, ['at']) === undefined ? [] : [['physics', 'conditions', k, 'at']],
    ),
  ];
}

/**
 * Moves all that lies beyond an edge, so that the edge comes to `to`. Of what lies on it, the bodies that start there
 * always move, and the points and the bodies that end there if `takes` says so.
 */
function moveBeyond(
  project: Project,
  edge: Formula,
  to: Formula,
  takes: { points: boolean; ends: boolean },
): void {
  const [read, places] = [readerOf(project), placesOf(copyOf(project))];
  const at = read(edge);
  const slack = SAME_PLACE * Math.max(...(places?.joints ?? [at]).map(Math.abs));
  const isBeyond = (x: number, takesEdge: boolean): boolean =>
    x > at + (takesEdge ? -slack : slack) || (takesEdge && x === at);
  const move = (path: Path, takesEdge: boolean): void => {
    const formula = valueAt(project, path) as Formula;
    if (isBeyond(read(formula), takesEdge)) setAt(project, path, sumOf([formula, to], [edge]));
  };
  for (const path of pointPaths(project)) move(path, takes.points);
  project.bodies.forEach((body, k) => {
    if (endsOf(body)) {
      move(['bodies', k, 'shape', 'min'], true);
      move(['bodies', k, 'shape', 'max'], takes.ends);
    } else if (isBeyond(places?.layers.find((layer) => layer.body === k)?.from ?? NaN, true))
      setAt(body, ['transform', 'translate'], [sumOf([body.transform?.translate?.[0] ?? 0, to], [edge])]);
  });
}

export function thicknessOf(body: BodyInput): Formula | undefined {
  const ends = endsOf(body);
  return ends && sumOf([ends.max], [ends.min]);
}

export function setThickness(project: Project, name: string, thickness: Formula): void {
  const { min, max } = endsOf(bodyNamed(project, name))!;
  moveBeyond(project, max, sumOf([min, thickness]), { points: true, ends: true });
}

/** Moves the whole line, whose first body this is. */
export function setStart(project: Project, name: string, start: Formula): void {
  moveBeyond(project, endsOf(bodyNamed(project, name))!.min, start, { points: true, ends: true });
}

/** The body at an end of the line. */
export function outerBody(project: Project, side: Side): string | undefined {
  const layer = placesOf(copyOf(project))?.layers.at(side === 'left' ? 0 : -1);
  return layer && project.bodies[layer.body].name;
}

/** A wall that is bent round gets a bore, if its left face has a condition: the centre could take none. */
export function keepInnerFace(project: Project): void {
  const [name, joints] = [outerBody(project, 'left'), placesOf(copyOf(project))?.joints];
  const isUsed = project.physics.conditions?.some(({ on }) => [on].flat().includes(`${name}.left`));
  if (isUsed && joints && joints[0] <= 0 && endsOf(bodyNamed(project, name!)))
    setStart(project, name!, roundSize((joints.at(-1)! - joints[0]) / 2));
}

/**
 * What holds on the outside of a wall stays outside when another layer comes to lie there. A beam's supports stay where
 * they are, and a conductor or a source fills its body.
 */
function handOver(project: Project, side: Side, from: string, to: string, keepsOtherEnd: boolean): void {
  if (isBeam(project)) return;
  redirect(project, (item) => (item.body === from && item.face === side ? { ...item, body: to } : item));
  for (const condition of project.physics.conditions ?? []) {
    const texts = [condition.on].flat();
    if (!texts.includes(from) || condition.type === 'conductor' || condition.type === 'source') continue;
    condition.on = selectionOf([...new Set([...texts.filter((own) => keepsOtherEnd || own !== from), to])]);
  }
}

/** Beside a body, by default the outermost, and of its material and about its thickness. */
export function addLayer(project: Project, side: Side, beside = outerBody(project, side)): BodyItem {
  const names = project.bodies.map((body) => body.name);
  const name = freeName(layerNoun(project), names);
  if (!names.length)
    return addBody(project, { name, shape: { type: 'interval', min: 0, max: FIRST_THICKNESS } });
  const [places, index] = [placesOf(copyOf(project)), names.indexOf(beside!)];
  const own = places?.layers.filter(({ body }) => body === index);
  if (!own?.length) throw new InputError('', 'Mend what the checklist lists first.');
  const [neighbour, from, to] = [project.bodies[index], own[0].from, own.at(-1)!.to];
  const { min, max } = endsOf(neighbour) ?? { min: from, max: to };
  const edge = side === 'left' ? min : max;
  const shape = { type: 'interval', min: edge, max: sumOf([edge, roundSize((to - from) / 2)]) } as const;
  const [isOuter, keepsOtherEnd] = [side, side === 'left' ? 'right' : 'left'].map(
    (end) => outerBody(project, end as Side) === beside,
  );
  moveBeyond(project, edge, shape.max, { points: side === 'left', ends: false });
  const body = copyOf({ name, shape, material: neighbour.material });
  const added = addBody(project, body, index + Number(side === 'right'));
  if (isOuter) handOver(project, side, beside!, name, keepsOtherEnd);
  return added;
}

/** The gap closes, unless another body lay under it or over it. */
export function removeLayer(project: Project, name: string): void {
  const [body, read] = [bodyNamed(project, name), readerOf(project)];
  const ends = copyOf(endsOf(body));
  const sides = (['left', 'right'] as const).filter((side) => outerBody(project, side) === name);
  const rest = { ...copyOf(project), bodies: copyOf(project.bodies.filter((own) => own !== body)) };
  for (const side of sides) {
    const heir = outerBody(rest, side);
    if (heir) handOver(project, side, name, heir, true);
  }
  const [from, to] = ends ? [read(ends.min), read(ends.max)] : [];
  const margin = 1e-9 * (to! - from!);
  const overlaps = placesOf(rest)?.layers.some((own) => own.from < to! - margin && own.to > from! + margin);
  removeBodies(project, [name]);
  if (ends && !overlaps) moveBeyond(project, ends.max, ends.min, { points: true, ends: true });
}

const SECTION_KEYS = ['section', 'secondMoment', 'fibreDistance'];

/**
 * A beam's section is part of its material. So one from the library gets the section of the one `before`, and an empty
 * one all that that had.
 */
export function keepSection(project: Project, before: Project, name: string): void {
  const [from, to] = [before, project].map((own) => {
    const path = materialPathOf(own, bodyNamed(own, name));
    return path && (valueAt(own, path) as Record<string, unknown> | undefined);
  });
  if (!isBeam(project) || !from || !to || [...SECTION_KEYS, 'bendingStiffness'].some((key) => key in to))
    return;
  for (const key of Object.keys(to).length ? SECTION_KEYS : Object.keys(from))
    setAt(to, [key], copyOf(from[key]));
}
