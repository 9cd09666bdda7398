/** The promise's value, or undefined if it takes longer. The work itself goes on. */
export function within<Value>(timeoutMs: number, work: Promise<Value>): Promise<Value | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<undefined>((resolve) => {
    timer = setTimeout(() => resolve(undefined), timeoutMs);
  });
  return Promise.race([work, timeout]).finally(() => clearTimeout(timer));
}

/** As `within`, but it rejects with `message` if the work takes longer. */
export async function withinOrFail<Value>(
  timeoutMs: number,
  work: Promise<Value>,
  message: string,
): Promise<Value> {
  const done = await within(timeoutMs, Promise.all([work]));
  if (done === undefined) throw new Error(message);
  return done[0];
}
