/** Eddy currents with the air meshed out to a sphere, and the Dirichlet-to-Neumann map beyond it (Liu, Hu and Yu 2007). */
import type { Resources } from '../../../algebra/resources';
import type { MethodChoice } from '../../../project/method';
import type { SolveOptions } from '../../physics';
import type { Formulation } from '../formulation';
import { solveFrequency } from '../frequency';
import { isAlternating } from '../objections';
import { conducts } from '../problem';
import { bareLinkages, type Layout } from '../system';
import { ShellEvolution } from './evolution';
import { shellOf } from './geometry';
import { sourceMoments } from './sources';
import { ShellSystem, type Drives } from './system';
import { degreeFor } from './truncation';

function systemOn(layout: Layout, options: SolveOptions, resources: Resources): ShellSystem {
  const shell = shellOf(layout.mesh, (region) => conducts(layout.problem, region));
  const drives: Drives = {
    linkages: bareLinkages(layout),
    loadsOn: ({ size, circulating }) =>
      sourceMoments(layout).map((moments) => circulating.addProduct(new Float64Array(size), moments, true)),
  };
  return new ShellSystem(
    layout,
    { ...shell, degree: degreeFor(shell, layout.problem) },
    drives,
    options,
    resources,
  );
}

export function shellFormulation(method: MethodChoice): Formulation {
  const alternates = isAlternating(method);
  return {
    method: { exterior: 'dtn', solver: alternates ? 'dirichlet-neumann' : 'direct', order: 2 },
    hasOpenShell: true,
    needsCells: true,
    stored({ data, ...rest }) {
      const conductors = data.media.filter((medium) => medium.conducts).map(({ region }) => region);
      return {
        ...rest,
        data: { ...data, shell: shellOf(rest.mesh, (region) => conductors.includes(region)) },
      };
    },
    atFrequency(layout, ω, options, resources) {
      const system = systemOn(layout, options, resources);
      const { x, ...solved } = solveFrequency(system, ω, options);
      return { ...solved, parts: [x.re, x.im].map((own) => system.stateOf(own)) };
    },
    inTime(layout, survey, tolerance, options, resources) {
      const alternating = {
        relaxation: method.relaxation,
        reduction: Math.min(tolerance, options.tolerance),
      };
      const system = systemOn(layout, options, resources);
      return resources.own(new ShellEvolution(system, survey, alternates ? alternating : undefined));
    },
  };
}
