import fc from 'fast-check';
import { z } from 'zod';
import { optionalDecimal, readWire, wireDecimal, wireText } from './wire-fields.js';
import { parseWireJson } from './wire-json.js';

const row = z.object({ id: wireText, price: wireDecimal, fee: optionalDecimal });
const read = (text) => readWire(row, parseWireJson(text));

describe('wire JSON', () => {
  it('keeps every digit of ids and prices that come as bare numbers', () => {
    const digits = fc.bigInt({ min: 1n, max: 10n ** 30n });
    const property = fc.property(digits, digits, (whole, fraction) => {
      const price = `${whole}.${fraction}1`;
      const parsed = read(`{"id":${whole},"price":${price}}`);
      expect([parsed.id, parsed.price.toString()]).toEqual([`${whole}`, price]);
    });
    fc.assert(property, { seed: 1 });
  });

  it.each(['""', 'null'])('reads %s as no value', (blank) => {
    expect(read(`{"id":"a","price":"1","fee":${blank}}`).fee).toBeUndefined();
  });

  it('names the field that it cannot read', () => {
    expect(() => read('{"id":"a","price":""}')).toThrow('price is not a decimal');
  });
});
