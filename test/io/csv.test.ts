import { expect, test } from "vitest";
import { encodeRows, encodeTable } from "../../src/io/csv.ts";

test("a table keeps every digit of its numbers, and quotes its text as RFC 4180 asks", () => {
  const rows = [
    [-0.1 - 0.2, 'a "b", c', undefined],
    [1e-300, "two\nlines", "t = -1"],
  ];
  expect(encodeTable(["x", "a,b", "c"], rows)).toBe(
    'x,"a,b",c\n-0.30000000000000004,"a ""b"", c",\n1e-300,"two\nlines",t = -1\n',
  );
});

test.each([
  ["=1+1", "'=1+1"],
  ["+A1", "'+A1"],
  ["-A1", "'-A1"],
  ["@SUM(A1)", "'@SUM(A1)"],
  [" =A1", "' =A1"],
  ["\t=A1", "'\t'=A1"],
  ["＝A1", "'＝A1"],
  ["a;=A1", "a;'=A1"],
  ["a\n=A1", '"a\n\'=A1"'],
])("the text %j is no formula, in a header or in a cell", (text, cell) => {
  expect(encodeTable([text], [[text]])).toBe(`${cell}\n${cell}\n`);
});

test("rows may lack columns", () => {
  expect(encodeRows([{ a: 1 }, { b: "=x", a: 2 }])).toBe("a,b\n1,\n2,'=x\n");
});
