/** Input that Outfield refuses. The message is for the user: it names the place and the cause. */
export class InputError extends Error {
  override readonly name = 'InputError';

  /** @param place a key path such as `bodies[0].shape.radius`, or a file and line; empty for the whole project */
  constructor(
    readonly place: string,
    readonly reason: string,
  ) {
    super(place ? `${place}: ${reason}` : reason);
  }
}
