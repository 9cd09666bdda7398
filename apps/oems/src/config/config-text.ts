import fs from 'node:fs';
import { errorCode } from '../user-error.js';
import type { Mistake } from './mistake.js';

const MAX_FILE_BYTES = 1024 * 1024;

const READ_FAILURES: Record<string, string> = {
  ENOENT: 'there is no such file (named by OEMS_CONFIG)',
  EISDIR: 'is a folder, not a file (named by OEMS_CONFIG)',
  EACCES: 'this user may not read it',
};

export function readConfigText(file: string): string | Mistake {
  let bytes: Buffer;
  try {
    bytes = readAtMost(file, MAX_FILE_BYTES + 1);
  } catch (error) {
    const code = errorCode(error) ?? 'unknown error';
    return { path: [], cause: READ_FAILURES[code] ?? `cannot be read (${code})` };
  }
  if (bytes.length > MAX_FILE_BYTES) return { path: [], cause: 'is larger than 1 MiB' };

  const text = new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r\n?/g, '\n');
  const unreadableAt = text.search(/[\0\uFFFD]/);
  if (unreadableAt === -1) return text;
  const line = text.slice(0, unreadableAt).split('\n').length;
  return { line, path: [], cause: 'is not UTF-8 or UTF-16 text; save the file as UTF-8' };
}

/** The file may be a pipe or a device, whose size is not known beforehand. */
function readAtMost(file: string, mostBytes: number): Buffer {
  const buffer = Buffer.allocUnsafe(mostBytes);
  const descriptor = fs.openSync(file, 'r');
  try {
    for (let length = 0; ;) {
      const count = fs.readSync(descriptor, buffer, length, mostBytes - length, null);
      length += count;
      if (count === 0 || length === mostBytes) return buffer.subarray(0, length);
    }
  } finally {
    fs.closeSync(descriptor);
  }
}

/** A config starts with a byte-order mark or an ASCII character, whose zero byte tells. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  return 'utf-8';
}
