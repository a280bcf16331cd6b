import type { Scene } from '../../meshing/scene';
import { InputError } from '../../project/errors';
import type { Workspace } from '../../time/recording';
import type { Physics } from '../physics';
import type { PulseModel } from '../pulses/plane-wave';
import type { Situation } from '../scalar/situation';
import type { StoredWave } from '../waves/solver';

export function atOncePhysics(
  _model: PulseModel,
  _situation: Situation,
  _scene: Scene,
  _workspace?: Workspace,
): Physics<StoredWave> {
  throw new InputError('method.interior', 'is not available in this version');
}
