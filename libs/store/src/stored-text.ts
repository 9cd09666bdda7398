/** Postgres cannot hold NUL or half a surrogate pair, and a venue's message may contain either. */
export function toJsonb(value: unknown): string {
  const json = JSON.stringify(value);
  if (!json.includes('\\u')) return json;
  return json.replace(/\\\\|\\u0000|\\ud[89a-f][0-9a-f]{2}/g, (escape) =>
    escape === '\\\\' ? escape : '\uFFFD',
  );
}

/** The text as `toJsonb` stores it, so that it can be found again. */
export function toStoredText(text: string): string {
  return text.replace(/[\0\p{Cs}]/gu, '\uFFFD');
}
