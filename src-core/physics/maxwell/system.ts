/**
 * One symmetric system for the currents J and the tangential field E, which all regions share (Costabel 1987; Claeys and
 * Hiptmair 2012). With Eʳ and Hʳ the fields that region r's sources and currents give on its boundary, and c = ½ or on
 * a sheet 1,
 *
 *     Σʳ ∫ v · (cE − Eʳ) + ∫ Z v · J = 0            for each current v,
 *     Σʳ ∫ (c w · J + (n × w) · Hʳ) + cells − ∫ w · E / Z = 0   for each edge function w.
 *
 * On a gap, what is left of the second equation is the current in the conductor.
 */
import { sum } from '../../algebra/collections';
import { addMultiple, hermitianProduct, multipleOf, type ComplexVector } from '../../algebra/complex';
import type { ComplexTriplets } from '../../algebra/complex-triplets';
import type { Resources } from '../../algebra/resources';
import type { WavePolyhedra } from '../polyhedral/waves';
import { dampingOperator } from './damping';
import { incidentLoads } from './loads';
import { localTerms, type LocalTerms } from './local-terms';
import { radiationOperator } from './operators';
import { addMapped } from './phasors';
import type { MaxwellProblem } from './problem';
import type { Spaces } from './spaces';

/** The fields are of all edge unknowns, the gaps' included. */
export interface State {
  currents: ComplexVector;
  fields: ComplexVector;
}

/** x̄ᵀ (Re A) x. */
function realForm(matrix: ComplexTriplets, { re, im }: ComplexVector): number {
  const [rows, columns, entries] = matrix.arrays;
  let total = 0;
  for (let k = 0; k < entries.length; k++)
    total += entries[k] * (re[rows[k]] * re[columns[k]] + im[rows[k]] * im[columns[k]]);
  return total;
}

export class MaxwellSystem {
  readonly local: LocalTerms;
  private readonly regions;

  constructor(
    problem: MaxwellProblem,
    spaces: Spaces,
    tolerance: number,
    resources: Resources,
    media?: WavePolyhedra,
  ) {
    this.local = localTerms(problem, spaces, media);
    this.regions = spaces.boundaries
      .filter(({ size }) => size)
      .map((boundary) => ({
        boundary,
        loads: incidentLoads(boundary),
        radiated: radiationOperator(spaces.mesh, boundary, tolerance, resources),
        damping: boundary.damped.length ? dampingOperator(boundary, resources) : undefined,
      }));
  }

  /** The left sides, with the incident fields or without. */
  residual({ currents, fields }: State, withIncident: boolean): State {
    const { ofCurrents, ofFields, coupling } = this.local;
    const result = {
      currents: addMapped(ofCurrents.apply(currents), coupling, fields),
      fields: addMapped(ofFields.apply(fields), coupling, currents, true),
    };
    for (const { boundary, loads, radiated, damping } of this.regions) {
      const { size, toElectric, toMagnetic } = boundary;
      const current = addMapped(size, toElectric, currents);
      const { electric, magnetic } = radiated(current, addMapped(size, toMagnetic, fields));
      if (withIncident) addMultiple(electric, [1, 0], loads.electric);
      if (withIncident && magnetic) addMultiple(magnetic, [1, 0], loads.magnetic);
      if (damping) addMultiple(electric, [-1, 0], damping(current, magnetic!));
      addMapped(result.currents, toElectric, multipleOf(electric, [-1, 0]), true);
      if (magnetic) addMapped(result.fields, toMagnetic, magnetic, true);
    }
    return result;
  }

  /**
   * Twice the power that is absorbed. In a lossy region without sources it is what the currents deliver, which is positive
   * and converges as an energy does, however small the loss is beside the flow through the region.
   */
  losses({ currents, fields }: State): number {
    const inRegions = this.regions.map(
      ({ boundary: { size, toElectric, toMagnetic, incident }, radiated }) => {
        if (!incident.permittivity[1] && !incident.permeability[1]) return 0;
        const own = [addMapped(size, toElectric, currents), addMapped(size, toMagnetic, fields)];
        const { electric, magnetic } = radiated(own[0], own[1]);
        return (
          -hermitianProduct(own[0], electric)[0] - (magnetic ? hermitianProduct(own[1], magnetic)[0] : 0)
        );
      },
    );
    return sum(inRegions) + realForm(this.local.ofCurrents, currents) - realForm(this.local.ofFields, fields);
  }
}
