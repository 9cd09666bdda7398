/** Turns a table of the codes that have each meaning into one of each code's meaning. */
export function meaningsByCode<Meaning extends string>(
  table: Partial<Record<Meaning, readonly number[]>>,
): ReadonlyMap<string, Meaning> {
  const rows = Object.entries(table) as [Meaning, readonly number[]][];
  return new Map(rows.flatMap(([meaning, codes]) => codes.map((code) => [String(code), meaning])));
}

/** Whether the venue refused the request for this cause. */
export function means<Meaning extends string>(
  reply: { readonly kind: string; readonly meaning?: Meaning },
  meaning: NoInfer<Meaning>,
): boolean {
  return reply.kind === 'refused' && reply.meaning === meaning;
}
