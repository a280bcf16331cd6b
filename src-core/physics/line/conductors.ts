/** The conductors of a line. Their capacitances come from one solve each, and give the voltages of those that float. */
import { Matrix, solve } from 'ml-matrix';
import { sum } from '../../algebra/collections';
import { LineFields } from './fields';
import type { Plan } from './methods';
import type { LineModel } from './model';
import { solveModel, type Solved } from './solve';
import { areaAt } from './stating';

/** The jump of the displacement, with that in the background round a ball. */
export function chargeAt(fields: LineFields, joint: number): number {
  const [{ model, derivatives }, x] = [fields, fields.joints[joint]];
  const outside = sum(model.physics.stations.map((own) => (own.joint === joint && own.spring) || 0));
  return areaAt(model, x) * (fields.jumpOf(fields.flux().curve, joint) + outside * derivatives[0].at(x));
}

function atVoltages(model: LineModel, voltages: readonly number[], isCharged = true): LineModel {
  const { nets, stations, media } = model.physics;
  const voltageAt = (joint: number): number =>
    voltages[nets!.findIndex(({ joints }) => joints.includes(joint))];
  return {
    ...model,
    physics: {
      ...model.physics,
      media: isCharged ? media : media.map((medium) => ({ ...medium, sources: [] })),
      stations: stations.map((own) =>
        own.value === undefined ? own : { ...own, value: voltageAt(own.joint) },
      ),
    },
  };
}

/** With the capacitance matrix, in Maxwell's form, if an output or a floating conductor needs it. */
export function solveWithConductors(model: LineModel, plan: Plan): Solved & { capacitances?: number[][] } {
  const { nets = [] } = model.physics;
  const floating = [...nets.keys()].filter((k) => nets[k].voltage === undefined);
  if (!floating.length && !model.outputs.some(({ type }) => type === 'capacitanceMatrix'))
    return solveModel(model, plan);
  const chargesOf = (own: LineModel): number[] => {
    const fields = new LineFields(own, solveModel(own, plan).derivatives);
    return nets.map(({ joints }) => sum(joints.map((joint) => chargeAt(fields, joint))));
  };
  const capacitances = nets.map((net) =>
    chargesOf(
      atVoltages(
        model,
        nets.map((other) => Number(other === net)),
        false,
      ),
    ),
  );
  const voltages = nets.map(({ voltage = 0 }) => voltage);
  if (floating.length) {
    const induced = chargesOf(model);
    const found = solve(
      new Matrix(capacitances).selection(floating, floating),
      Matrix.columnVector(floating.map((k) => nets[k].charge! - induced[k])),
    );
    floating.forEach((net, k) => (voltages[net] = found.get(k, 0)));
  }
  return { ...solveModel(atVoltages(model, voltages), plan), capacitances };
}
