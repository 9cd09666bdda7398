import { isDecimal } from '#domain';

const PLAIN_TEXT = /^[\w .:/-]*$/;

/** Like JSON.stringify, but a decimal becomes a bare number with all of its digits. */
export function toJson(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (isDecimal(value)) return value.toString();
  if (value instanceof VerbatimJson) return value.text;
  if (Array.isArray(value)) return `[${value.map(toJson).join(',')}]`;
  return joinedJson(value);
}

/** One object with the fields of all, whose names must differ. Quicker than spreading them into one. */
export function joinedJson(...objects: readonly object[]): string {
  let [text, separator] = ['{', ''];
  for (const object of objects) {
    for (const name in object) {
      const field = (object as Record<string, unknown>)[name];
      if (field === undefined) continue;
      text += `${separator}${quote(name)}:${toJson(field)}`;
      separator = ',';
    }
  }
  return `${text}}`;
}

/** Nearly all that we write needs no escaping, and a call to JSON.stringify costs more than the test. */
function quote(text: string): string {
  return PLAIN_TEXT.test(text) ? `"${text}"` : JSON.stringify(text);
}

/** Text that is already JSON. */
export class VerbatimJson {
  constructor(readonly text: string) {}
}
