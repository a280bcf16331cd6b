/** Short ways to write projects. */
import { readFileSync } from 'node:fs';
import { parseProject, runStudy } from '../../src-core';

export const EPS0 = 8.8541878128e-12;

export const sphere = (radius, center = [0, 0, 0]) => ({ type: 'sphere', center, radius });
export const box = (min, max) => ({ type: 'box', min, max });
export const circle = (radius, center = [0, 0]) => ({ type: 'circle', center, radius });
export const rectangle = (min, max) => ({ type: 'rectangle', min, max });
export const segment = (from, to) => ({ type: 'segment', from, to });
export const ELL = {
  type: 'polygon',
  points: [
    [0, 0],
    [2, 0],
    [2, 1],
    [1, 1],
    [1, 2],
    [0, 2],
  ],
};
export const body = (name, shape, more = {}) => ({ name, shape, ...more });
export const dielectric = (name, shape, permittivity, more = {}) => ({
  name,
  shape,
  material: { permittivity },
  ...more,
});
export const held = (on, voltage = 1) => ({ type: 'conductor', on, voltage });
export const floating = (on, charge = 0) => ({ type: 'conductor', on, charge });

export const capacitance = { name: 'C', type: 'capacitanceMatrix' };
export const chargeOn = (on, name = 'Q') => ({ name, type: 'charge', on });
export const forceOn = (on) => ({ name: 'F', type: 'force', on });
export const fieldAt = (points, more = {}) => ({
  name: 'E',
  type: 'probe',
  field: 'electricField',
  points,
  ...more,
});
export const potentialAt = (points, more = {}) => ({
  name: 'u',
  type: 'probe',
  field: 'potential',
  points,
  ...more,
});
export const peakField = (on?) => ({ name: 'peak', type: 'maximum', field: 'electricField', on });

export const FLOOR = { groundPlane: { point: [0, 0, 0], normal: [0, 0, 1] } };
export const PLANAR_FLOOR = { groundPlane: { point: [0, 0], normal: [0, 1] } };

export function spatial(bodies, conditions, outputs, { physics = {}, ...more } = {}) {
  return {
    format: 'outfield',
    version: 1,
    space: '3d',
    bodies,
    physics: { type: 'electrostatics', conditions, ...physics },
    outputs,
    ...more,
  };
}

export const loneConductor = (shape, more = {}) =>
  spatial([body('a', shape)], [held('a')], [capacitance], more);

export function planar(bodies, conditions, outputs, more = {}) {
  return { ...spatial(bodies, conditions, outputs, more), space: 'planar' };
}

export function embedded(file: string, content: string | Uint8Array, more = {}) {
  return { type: 'import', file, data: Buffer.from(content).toString('base64'), ...more };
}

export const example = (name) => parseProject(readFileSync(`examples/${name}.outfield`, 'utf8'));

export async function solve(project, options = {}) {
  return (await runStudy(project, options)).results;
}

/** Against the largest exact entry. */
export function relativeError(value, exact) {
  const [found, wanted] = [[value].flat(3), [exact].flat(3)];
  if (found.length !== wanted.length) return Infinity;
  return (
    Math.max(...wanted.map((entry, k) => Math.abs(found[k] - entry))) / Math.max(...wanted.map(Math.abs))
  );
}

export const even = (normal, point = normal.map(() => 0)) => ({ point, normal, parity: 'even' });
export const odd = (normal, point?) => ({ ...even(normal, point), parity: 'odd' });

export const ellipse = (radii, center = [0, 0]) => ({ type: 'ellipse', center, radii });
export const substance = (name, shape, material = {}, more = {}) => ({ name, shape, material, ...more });
export const given = (on, value) => ({ type: 'value', on, value });
export const supplied = (on, value) => ({ type: 'flux', on, value });
export const jump = (on, value, flux?) => ({ type: 'jump', on, value, flux });
export const uAt = (points, more = {}) => ({ name: 'u', type: 'probe', field: 'u', points, ...more });
export const farValue = { name: 'far', type: 'valueAtInfinity' };
export const within = (shape) => ({ artificialBoundary: { shape } });

export function transport(bodies, conditions, outputs, { physics = {}, ...more } = {}) {
  return spatial(bodies, conditions, outputs, {
    space: 'planar',
    ...more,
    physics: { type: 'transport', ...physics },
  });
}
