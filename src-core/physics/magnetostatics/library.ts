import { VACUUM_PERMEABILITY } from '../../project/constants';
import type { LibraryEntry } from '../presentation';
import type { Row } from './curve';

const MODELICA = 'Modelica Standard Library, Magnetic.FluxTubes.Material';

/** The five numbers of the source's fit, and a typical polarisation at saturation in T, which the fit lacks. */
type Iron = [initial: number, knee: number, a: number, b: number, power: number, saturation: number];

const IRONS: Record<string, Iron> = {
  'Steel AISI 1008': [200, 1.17, 8100, 2.59, 10, 2.1],
  'Free-cutting steel 9SMnPb28': [400, 1.488, 1200, 3, 12.5, 2.1],
  'Stainless steel X6Cr17': [274, 1.1, 970, 1.2, 8.3, 1.7],
  'Electrical steel M350-50A': [1210, 1.16, 24630, 2.44, 14, 2],
  'Cobalt iron, 50%': [3850, 1.75, 11790, 2.63, 15.02, 2.35],
  'Mu-metal': [27300, 0.46, 1037500, 3.67, 10, 0.8],
};

const MAGNETS: Record<string, [remanence: number, coercivity: number]> = {
  'NdFeB magnet': [1.2, 900e3],
  'Bonded NdFeB magnet': [0.58, 400e3],
  'Sm2Co17 magnet': [1.02, 750e3],
  'Bonded ferrite magnet': [0.21, 130e3],
};

const FITTED_ROWS = 16;
const LAST_FIELD = 1e6;

const rounded = (value: number, digits = 4): number => Number(value.toPrecision(digits));

/**
 * μ = 1 + (μᵢ − 1 + a s) / (1 + b s + sⁿ) with s = B / knee. From n / (n + 1) of the saturation on, where their slopes
 * about agree, the polarisation approaches that as 1/H instead.
 */
function tableOf([initial, knee, a, b, power, saturation]: Iron): Row[] {
  const rows: Row[] = [[0, 0]];
  for (let k = 1; k <= FITTED_ROWS; k++) {
    const B = rounded((saturation * power * k) / (power + 1) / FITTED_ROWS, 3);
    const permeability = 1 + (initial - 1 + (a * B) / knee) / (1 + (b * B) / knee + (B / knee) ** power);
    rows.push([rounded(B / (VACUUM_PERMEABILITY * permeability)), B]);
  }
  const [lastH, lastB] = rows[FITTED_ROWS];
  const lack = saturation - (lastB - VACUUM_PERMEABILITY * lastH);
  for (let H = rounded(2 * lastH, 2); H < LAST_FIELD; H = rounded(2.5 * H, 2))
    rows.push([H, rounded(saturation - (lack * lastH) / H + VACUUM_PERMEABILITY * H)]);
  return rows;
}

/** Materials that the window offers. A project gets its own copy of the values. */
export const library: LibraryEntry[] = [
  ...Object.entries(IRONS).map(([name, iron]) => ({
    name,
    properties: { bh: tableOf(iron) },
    source: `the fit in the ${MODELICA}, which Outfield continues to an assumed, typical saturation of ${iron[5]} T`,
  })),
  ...Object.entries(MAGNETS).map(([name, [remanence, coercivity]]) => ({
    name,
    properties: {
      permeability: rounded(remanence / (VACUUM_PERMEABILITY * coercivity), 3),
      remanence: [0, 0, remanence],
    },
    source: `${MODELICA}: typical values at 20 °C, with a straight line from the remanence to the coercivity`,
  })),
];
