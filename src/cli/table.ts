/** Lines whose cells stand under each other, flush right but for the first `labels` columns. */
export function alignedRows(rows: readonly (readonly string[])[], labels = 0): string[] {
  const widths = rows[0]!.map((_, column) => rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0));
  const padded = (cell: string, column: number): string =>
    cell[column < labels ? "padEnd" : "padStart"](widths[column]!);
  return rows.map((row) => row.map(padded).join("  ").trimEnd());
}
