/** CODATA 2018. */
export const SPEED_OF_LIGHT = 299_792_458;
export const VACUUM_PERMITTIVITY = 8.8541878128e-12;
export const VACUUM_PERMEABILITY = 1.25663706212e-6;
export const STEFAN_BOLTZMANN = 5.670374419e-8;

export const METRES_PER_UNIT = {
  m: 1,
  cm: 1e-2,
  mm: 1e-3,
  um: 1e-6,
  nm: 1e-9,
  in: 0.0254,
  mil: 2.54e-5,
} as const;

export type LengthUnit = keyof typeof METRES_PER_UNIT;

export const LENGTH_UNITS = Object.keys(METRES_PER_UNIT) as [LengthUnit, ...LengthUnit[]];

export const FORMAT_VERSION = 1;

/** Under this share of its natural scale an output counts as vanishing, and its error is relative to that share. */
export const VANISHING = 1e-3;
