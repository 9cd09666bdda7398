/** A failure that the user can mend. Its message says it all, so it is shown with no stack. */
export class UserError extends Error {}

/** The `code` of a system or driver error, such as `ENOENT`. */
export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

/** A stack helps only with a bug. */
export function describeFailure(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (error instanceof AggregateError && error.message === '') {
    return describeFailure(error.errors[0]);
  }
  const isBug = [TypeError, RangeError, ReferenceError, SyntaxError].some(
    (kind) => error instanceof kind,
  );
  return (isBug ? error.stack : undefined) ?? error.message;
}
