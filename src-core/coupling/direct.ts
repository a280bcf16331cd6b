/** Dense boundary operators and factorisations: each subdomain's flux is eliminated, and the rest is one system in u. */
import { factorSystem, type BlockSystem } from '../algebra/block-system';
import { range } from '../algebra/collections';
import type { Resources } from '../algebra/resources';
import { addAt, restricted } from '../algebra/vectors';
import { johnsonNedelecCoupling } from './johnson-nedelec';
import type { CoupledProblem, Reporter, State } from './problem';
import { FluxEquation } from './steklov';
import { symmetricCoupling } from './symmetric';

const COUPLINGS = { symmetric: symmetricCoupling, 'johnson-nedelec': johnsonNedelecCoupling };

/** `admit` is told how much more memory the factors will take, and may throw. */
export function solveDirectly(
  { space, stiffness, load: volumeLoad, subdomains }: CoupledProblem,
  resources: Resources,
  { admit, onProgress }: { admit(bytes: number): void; onProgress: Reporter },
): State[] {
  const { size, terminals, skeletonSize } = space;
  const system: BlockSystem = {
    size,
    fixed: terminals,
    skeleton: skeletonSize,
    sparse: stiffness,
    blocks: [],
  };
  const load = volumeLoad.slice();
  const equations = subdomains.map(({ operators, far, coupling, dofs, coefficient }, index) => {
    onProgress('assembling', 0.1 + (0.6 * index) / subdomains.length);
    const equation = new FluxEquation(operators, far ?? {}, resources);
    const { matrix, symmetric, load: own } = COUPLINGS[coupling](equation);
    system.blocks.push({ matrix, symmetric, dofs, scale: coefficient });
    addAt(load, dofs, coefficient, own);
    return equation;
  });
  onProgress('solving', 0.7);
  const solve = factorSystem(system, resources, admit);
  return range(terminals + 1).map((loadCase): State => {
    const { unknowns, reactions } = solve(
      range(terminals).map((terminal) => Number(terminal + 1 === loadCase)),
      loadCase ? new Float64Array(size) : load,
    );
    const fluxes = subdomains.map(({ dofs }, k) =>
      equations[k].flux(restricted(unknowns, dofs), loadCase === 0),
    );
    return { unknowns, reactions, fluxes };
  });
}
