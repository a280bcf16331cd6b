/** A material's velocity: a formula for each axis, or the potential flow. */
import { Checkbox } from '@mantine/core';
import type { ReactElement } from 'react';
import { POTENTIAL } from '../../src-core/physics/potential-flow/declaration';
import type { Formula } from '../../src-core/project/expressions/evaluator';
import { placeOf } from '../../src-core/project/schema/validate';
import { useForm } from './context';
import { VectorField, type FieldProps } from './Quantities';
import { branchOf, type Node } from './schema';

export const isVelocity = (node: Node): boolean => !!node.anyOf?.some((branch) => branch.const === POTENTIAL);

export function VelocityField(props: FieldProps<Formula[] | typeof POTENTIAL>): ReactElement {
  const [{ node, value, path, label }, { change, problem }] = [props, useForm()];
  const isPotential = value === POTENTIAL;
  if (props.dimension === 1 && !isPotential)
    return <VectorField {...props} node={branchOf(node, [])} value={value} />;
  return (
    <>
      {!isPotential && <VectorField {...props} node={branchOf(node, [])} value={value} />}
      <Checkbox
        label="The velocity is a potential flow"
        description={isPotential && 'Its stream, inlets and outlets are under Potential flow in the tree.'}
        error={isPotential && problem?.place === placeOf(path) && problem.reason}
        checked={isPotential}
        onChange={() => change(path, isPotential ? undefined : POTENTIAL, label)}
      />
    </>
  );
}
