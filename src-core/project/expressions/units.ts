import { METRES_PER_UNIT } from '../constants';

/** Powers of metre, volt, ampere and second. */
export type Dimension = readonly [number, number, number, number];

export const NO_DIMENSION: Dimension = [0, 0, 0, 0];

/** What a setting measures. Lengths are in the project's unit, angles in degrees, and the rest in SI. */
export const QUANTITIES = {
  number: { unit: '', dimension: NO_DIMENSION },
  angle: { unit: '°', dimension: NO_DIMENSION },
  length: { unit: 'length', dimension: [1, 0, 0, 0] },
  voltage: { unit: 'V', dimension: [0, 1, 0, 0] },
  electricField: { unit: 'V/m', dimension: [-1, 1, 0, 0] },
  charge: { unit: 'C', dimension: [0, 0, 1, 1] },
  lineCharge: { unit: 'C/m', dimension: [-1, 0, 1, 1] },
  chargeDensity: { unit: 'C/m³', dimension: [-3, 0, 1, 1] },
  current: { unit: 'A', dimension: [0, 0, 1, 0] },
  currentDensity: { unit: 'A/m²', dimension: [-2, 0, 1, 0] },
  fluxDensity: { unit: 'T', dimension: [-2, 1, 0, 1] },
  magneticField: { unit: 'A/m', dimension: [-1, 0, 1, 0] },
  temperature: { unit: 'K', dimension: NO_DIMENSION },
  thermalConductivity: { unit: 'W/(m·K)', dimension: [-1, 1, 1, 0] },
  heatFlux: { unit: 'W/m²', dimension: [-2, 1, 1, 0] },
  heatTransfer: { unit: 'W/(m²·K)', dimension: [-2, 1, 1, 0] },
  heatSource: { unit: 'W/m³', dimension: [-3, 1, 1, 0] },
  specificHeat: { unit: 'J/(kg·K)', dimension: [2, 0, 0, -2] },
  time: { unit: 's', dimension: [0, 0, 0, 1] },
  frequency: { unit: 'Hz', dimension: [0, 0, 0, -1] },
  speed: { unit: 'm/s', dimension: [1, 0, 0, -1] },
  density: { unit: 'kg/m³', dimension: [-5, 1, 1, 3] },
  pressure: { unit: 'Pa', dimension: [-3, 1, 1, 1] },
  pressureRate: { unit: 'Pa/s', dimension: [-3, 1, 1, 0] },
  soundSource: { unit: 'Pa/s²', dimension: [-3, 1, 1, -1] },
  acousticImpedance: { unit: 'Pa·s/m', dimension: [-4, 1, 1, 2] },
  volumeVelocity: { unit: 'm³/s', dimension: [3, 0, 0, -1] },
  areaVelocity: { unit: 'm²/s', dimension: [2, 0, 0, -1] },
  impedance: { unit: 'Ω', dimension: [0, 1, -1, 0] },
  conductivity: { unit: 'S/m', dimension: [-1, -1, 1, 0] },
  currentMoment: { unit: 'A·m', dimension: [1, 0, 1, 0] },
  surfaceCharge: { unit: 'C/m²', dimension: [-2, 0, 1, 1] },
  displacement: { unit: 'm', dimension: [1, 0, 0, 0] },
  force: { unit: 'N', dimension: [-1, 1, 1, 1] },
  forceDensity: { unit: 'N/m³', dimension: [-4, 1, 1, 1] },
  lineLoad: { unit: 'N/m', dimension: [-2, 1, 1, 1] },
  foundation: { unit: 'N/m²', dimension: [-3, 1, 1, 1] },
  moment: { unit: 'N·m', dimension: [0, 1, 1, 1] },
  bendingStiffness: { unit: 'N·m²', dimension: [1, 1, 1, 1] },
  secondMoment: { unit: 'm⁴', dimension: [4, 0, 0, 0] },
} as const satisfies Record<string, { unit: string; dimension: Dimension }>;

export type Quantity = keyof typeof QUANTITIES;

const PREFIXES = {
  f: 1e-15,
  p: 1e-12,
  n: 1e-9,
  u: 1e-6,
  µ: 1e-6,
  μ: 1e-6,
  m: 1e-3,
  '': 1,
  k: 1e3,
  M: 1e6,
  G: 1e9,
  T: 1e12,
};

const BASE_UNITS: Record<string, Dimension> = {
  m: [1, 0, 0, 0],
  V: [0, 1, 0, 0],
  A: [0, 0, 1, 0],
  s: [0, 0, 0, 1],
  C: [0, 0, 1, 1],
  F: [0, -1, 1, 1],
  Hz: [0, 0, 0, -1],
  T: [-2, 1, 0, 1],
  W: [0, 1, 1, 0],
  N: [-1, 1, 1, 1],
  Pa: [-3, 1, 1, 1],
  ohm: [0, 1, -1, 0],
  S: [0, -1, 1, 0],
  // Temperatures count as bare numbers, so that they mix with the variable T.
  K: NO_DIMENSION,
};

export const UNITS = new Map<string, { factor: number; dimension: Dimension }>();
for (const [base, dimension] of Object.entries(BASE_UNITS)) {
  for (const [prefix, factor] of Object.entries(PREFIXES)) UNITS.set(prefix + base, { factor, dimension });
}
for (const [name, factor] of Object.entries(METRES_PER_UNIT))
  UNITS.set(name, { factor, dimension: BASE_UNITS.m });

export function combined(a: Dimension, power: number, b: Dimension): Dimension {
  return [a[0] + power * b[0], a[1] + power * b[1], a[2] + power * b[2], a[3] + power * b[3]];
}

export function sameDimension(a: Dimension, b: Dimension): boolean {
  return a.every((power, k) => Math.abs(power - b[k]) < 1e-9);
}

export function quantityWithUnit(unit: string): Quantity | undefined {
  return (Object.keys(QUANTITIES) as Quantity[]).find((key) => QUANTITIES[key].unit === unit);
}
