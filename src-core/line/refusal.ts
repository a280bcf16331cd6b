/** A problem or a choice that a method of the line cannot take. The message is for the user. */
export class LineRefusal extends Error {
  /** @param setting the option that is at fault, if it is not the problem itself */
  constructor(
    message: string,
    readonly setting?: 'interior' | 'solver' | 'preconditioner' | 'order' | 'elements' | 'tolerance',
  ) {
    super(message);
  }
}
