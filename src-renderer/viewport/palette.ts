import type { Project } from '../../src-core/physics/declarations';

export const SELECTED = '#ff922b';
export const BOUNDARY = '#845ef7';
export const AXIS_COLOURS = ['#e03131', '#2f9e44', '#1c7ed6'] as const;
export const MIRROR = '#d6336c';
export const CURRENT = '#ffd43b';
export const REMANENCE = '#ff8787';
export const SOURCE = '#3bc9db';
export const POLARIZATION = '#ff8787';
export const SUPPORT = '#2f9e44';
export const LOAD = '#f03e3e';
export const MACRO_ELEMENT = '#e0b000';
export const WORST = '#f03e3e';

export const inkOf = (isDark: boolean): string => (isDark ? '#dee2e6' : '#212529');
export const paperOf = (isDark: boolean): string => (isDark ? '#1a1c20' : '#ffffff');

/** None is near the orange that marks the selection. */
const BODY_COLOURS = ['#5b8ac0', '#5fb0a5', '#8a94a0', '#7fb069', '#b07aa1', '#c9b458', '#6bb7d9', '#c9788a'];

export const bodyColour = (index: number): string => BODY_COLOURS[index % BODY_COLOURS.length];

/** A body that may hold others is drawn so that they show. */
export function isSeenThrough({ bodies }: Project, index: number): boolean {
  const hasPocket = bodies.slice(index + 1).some(({ material }) => material === 'background');
  return (
    bodies[index].material === 'background' ||
    (bodies.length > 1 && (bodies[index].material !== undefined || hasPocket))
  );
}
