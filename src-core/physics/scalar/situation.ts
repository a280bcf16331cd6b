/** What decides which methods a model allows. It needs no mesh, so that the window can tell at once. */
import { quoted } from '../../project/errors';
import { isOneOf, isSymmetricForm, type Interior, type MethodChoice } from '../../project/method';
import { dimensionOf, type Body, type Drawing } from '../../project/model';

/** What a material asks of the elements. */
export interface Needs {
  /** Whether boundary elements cannot hold it. */
  needsCells: boolean;
  /** Why it can have no cells but continuous finite elements. */
  needsFem?: string;
  /** Why else it cannot have polyhedra, each of which takes a number for its coefficient. */
  needsSimplices?: string;
  hasSource?: boolean;
  /** Whether it gets cells when the choice is free. */
  prefersCells: boolean;
  /** What its coefficient depends on, of the solution. */
  law?: 'gradient' | 'value';
}

/** A bounded region that is solved. */
export interface Zone extends Needs {
  /** Absent for the background within the artificial boundary. */
  body?: number;
  label: string;
  place: string;
  /** The body's own choice. */
  interior?: Interior;
}

export interface Situation {
  dimension: number;
  isRevolved: boolean;
  /** The equation, if it is one of waves. */
  waves?: 'scalar' | 'maxwell';
  /** Set for waves in time. `needs` is the solver that the model's own terms call for, and `cause` names one of those. */
  pulses?: { needs?: 'dg' | 'finite-difference' | 'power-law'; cause?: string; hasOpenEnd?: boolean };
  /** Set for eddy currents. `isPlain` tells that all is as permeable as air. */
  eddy?: { isTransient: boolean; isPlain: boolean; hasSolidCoil: boolean };
  /** Set for transport and heat. `cause` names what in the model itself needs the solver of flows, time and species. */
  transport?: {
    cause?: string;
    isTransient: boolean;
    hasVelocity: boolean;
    /** Why the drawing can have no tensor grid. */
    againstGrid?: string;
    /** Why it cannot be solved by one polynomial. */
    againstRectangle?: string;
  };
  isElastic?: boolean;
  /** Set on a line, with what keeps its problem from being symmetric, and from being definite. */
  line?: { halfOrder: number; asymmetry?: string; indefiniteness?: string };
  /** Set for heat whose source is the loss of eddy currents. */
  hasInduction?: boolean;
  hasExterior: boolean;
  /** "other" is surely no circle and no sphere. */
  boundary?: 'circle' | 'sphere' | 'unknown' | 'other';
  /** Whether a body's own surface might be the circle. */
  hasCircularBody: boolean;
  hasPlanes: boolean;
  hasPatches: boolean;
  hasOuterSource: boolean;
  zones: Zone[];
  /** The bodies that choose an interior, and have none. */
  hollow: Pick<Zone, 'label' | 'place'>[];
}

function roundnessOf(shape: Body['shape']): Situation['boundary'] {
  if (shape.type === 'circle' || shape.type === 'sphere') return shape.type;
  if (shape.type === 'ellipse') return shape.radii[0] === shape.radii[1] ? 'circle' : 'other';
  if (shape.type === 'ellipsoid') return new Set(shape.radii).size === 1 ? 'sphere' : 'other';
  return isOneOf(shape.type, 'rectangle', 'polygon', 'import') ? 'other' : 'unknown';
}

/** `needsOf` is asked about each body, and with none about the background; it gives nothing for what is not solved. */
export function situationOf<Material>(
  drawing: Drawing<Material>,
  { hasExterior, hasOuterSource }: Pick<Situation, 'hasExterior' | 'hasOuterSource'>,
  needsOf: (body?: Body<Material>) => Needs | undefined,
): Situation {
  const [zones, hollow]: [Zone[], Situation['hollow']] = [[], []];
  const shape = drawing.artificialBoundary?.shape;
  if (shape)
    zones.push({
      ...needsOf()!,
      prefersCells: true,
      label: 'the artificial boundary',
      place: 'artificialBoundary',
    });
  drawing.bodies.forEach((body, index) => {
    const [needs, named] = [needsOf(body), { label: quoted(body.name), place: body.place }];
    if (needs) zones.push({ ...needs, ...named, body: index, interior: body.interior });
    else if (body.interior) hollow.push(named);
  });
  return {
    dimension: dimensionOf(drawing.space),
    isRevolved: drawing.space === 'axisymmetric',
    hasExterior,
    boundary: shape && roundnessOf(shape),
    hasCircularBody: drawing.bodies.some((body) => body.shape.type === 'circle'),
    hasPlanes: !!drawing.groundPlane || drawing.symmetryPlanes.length > 0,
    hasPatches: drawing.meshPatches.length > 0,
    hasOuterSource: hasExterior && hasOuterSource,
    zones,
    hollow,
  };
}

/** Whether it is chosen, or another setting implies it. */
export function isUzawa({ solver, preconditioner, innerProduct, tightening }: MethodChoice): boolean {
  return solver ? solver === 'uzawa' : preconditioner === 'multilevel' || !!innerProduct || !!tightening;
}

export function interiorOf(zone: Zone, method: MethodChoice, { hasPatches }: Situation): Interior {
  const wantsCells = zone.needsCells || zone.prefersCells || hasPatches || method.gluing || isUzawa(method);
  return zone.interior ?? method.interior ?? (wantsCells ? 'fem' : 'bem');
}

/** Only the Dirichlet-to-Neumann map of a circle takes in sources beyond the mesh. */
export function exteriorOf(method: MethodChoice, situation: Situation): MethodChoice['exterior'] {
  const { hasExterior, hasOuterSource, boundary, hasPlanes } = situation;
  if (!hasExterior) return undefined;
  return (
    method.exterior ??
    (hasOuterSource && boundary === 'circle' && !hasPlanes && !situation.isRevolved ? 'dtn' : 'symmetric')
  );
}

/** Whether some boundary operator exists only as a dense matrix. */
export function needsDense(method: MethodChoice, situation: Situation): boolean {
  return (
    isOneOf(exteriorOf(method, situation), 'dtn', 'three-field') ||
    situation.isRevolved ||
    !!method.fluxSpace ||
    (method.steklov ?? 'symmetric') !== 'symmetric'
  );
}

/** What makes the cells' matrix other than symmetric and definite, if anything does. */
export function pivotingCause(method: MethodChoice, { zones }: Situation): string | undefined {
  if (method.dgForm === 'nipg') return 'the form "nipg" is not symmetric';
  if (method.continuity === 'multipliers') return 'multipliers make the matrix indefinite';
  if (!isSymmetricForm(method.macroForm))
    return `the macro-element form "${method.macroForm}" is not symmetric`;
  const zone = zones.find(({ law }) => law === 'value');
  return zone && `the coefficient of ${zone.label} depends on u`;
}

/** The one that is chosen, or that another setting implies. */
export function solverOf(method: MethodChoice, situation: Situation): MethodChoice['solver'] {
  const { solver, preconditioner, relaxation } = method;
  if (solver) return solver;
  if (isUzawa(method)) return 'uzawa';
  if (preconditioner)
    return isOneOf(preconditioner, 'hypersingular', 'single-layer', 'sine', 'local-neumann')
      ? 'schur'
      : 'krylov';
  if (relaxation !== undefined) return 'dirichlet-neumann';
  return needsDense(method, situation) || pivotingCause(method, situation) ? 'direct' : undefined;
}

export const isPaired = ({ preconditioner }: MethodChoice): boolean =>
  isOneOf(preconditioner, 'rank-one', 'shift', 'splitting');
