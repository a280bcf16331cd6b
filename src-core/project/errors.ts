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

/** A solve that would not fit. After a first result it ends the refinement; before one, it refuses the project. */
export class TooLarge extends InputError {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The user's text in a message: quoted, on one line, and cut short. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 77)}…` : text);
}

export function listed(names: readonly string[]): string {
  const shown = names.slice(0, 20).map(quoted).join(', ');
  return names.length > 20 ? `${shown} and ${names.length - 20} more` : shown;
}

/** The answer, or the refusal. */
export function attempt<Answer>(work: () => Answer): Answer | InputError {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

export function unlessRefused<Answer>(work: () => Answer): Answer | undefined {
  const answer = attempt(work);
  return answer instanceof InputError ? undefined : answer;
}

export function refusalOf(work: () => unknown): InputError | undefined {
  const answer = attempt(work);
  return answer instanceof InputError ? answer : undefined;
}
