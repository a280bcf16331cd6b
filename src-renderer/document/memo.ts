/** Keeps the last answer while the arguments are the same objects. */
export function memoLast<Arguments extends unknown[], Answer>(
  compute: (...values: Arguments) => Answer,
): (...values: Arguments) => Answer {
  let last: { values: Arguments; answer: Answer } | undefined;
  return (...values) => {
    if (last?.values.length !== values.length || !last.values.every((value, k) => value === values[k]))
      last = { values, answer: compute(...values) };
    return last.answer;
  };
}
