/** Picks the files of one domain, and checks that they lie on one grid. */
import { CordexError } from '../../errors.js';
import { numberAttribute } from '../../netcdf/dataset.js';
import type { FileScan } from './scan.js';

/** Files that hold nothing are left out. */
export function chooseDomain(all: readonly FileScan[], wanted: number | undefined): FileScan[] {
  const scans = all.filter(({ fields }) => fields.size > 0);
  if (scans.length === 0 && all.length > 0) throw new CordexError('input', `${all[0].input.name}: ${all[0].warning}`);
  const history = scans.filter(({ role }) => role === 'history');
  const domains = [...new Set((history.length > 0 ? history : scans).flatMap(({ domain }) => domain ?? []))].sort();
  if (wanted === undefined && domains.length > 1) {
    const message = `The input holds domains ${domains.join(', ')}. Choose one with --domain.`;
    throw new CordexError('usage', message, { code: 'several-domains' });
  }
  if (wanted !== undefined && domains.length > 0 && !domains.includes(wanted)) {
    throw new CordexError('usage', `The input has no domain ${wanted}, only ${domains.join(', ')}.`);
  }
  const domain = wanted ?? domains[0];
  return scans.filter((scan) => domain === undefined || (scan.domain ?? domain) === domain);
}

const apart = (a: readonly number[], b: readonly number[]): boolean =>
  a.some((value, n) => Math.abs(value - b[n]) > 2e-4);
const spacing = (file: FileScan): number => numberAttribute(file.attributes, 'DX') ?? NaN;

/** How a file's cells differ in number or size from another's, if they do. */
function otherCells(file: FileScan, other: FileScan): string | undefined {
  if (file.columns !== other.columns || file.rows !== other.rows)
    return `${file.columns} x ${file.rows} cells against ${other.columns} x ${other.rows}`;
  return Math.abs(spacing(file) / spacing(other) - 1) > 1e-4
    ? `DX ${spacing(file)} against ${spacing(other)}`
    : undefined;
}

/** A met_em only adds fixed fields. One that is not on the grid of the other files is passed over. */
export function withoutForeignMetgrid(files: readonly FileScan[]): FileScan[] {
  const placed = files.find((file) => file.corners.length > 0);
  const fits = (file: FileScan): boolean =>
    !otherCells(file, files[0]) && !file.corners.some((corner) => apart(corner, placed!.corners[0]));
  return files.filter((file) => !file.metgrid || fits(file));
}

/** Refuses files of different grids. Returns true for a nest that moves. */
export function checkGrids(files: readonly FileScan[]): boolean {
  const differs = (file: FileScan, other: FileScan, how: string): CordexError =>
    new CordexError('input', `${file.input.name}: its grid differs from that of ${other.input.name} (${how})`);
  for (const file of files) {
    const how = otherCells(file, files[0]);
    if (how) throw differs(file, files[0], how);
  }
  const reversed = files.find(({ form }) => form?.reversed);
  const unplaced = files.find(({ corners, form }) => corners.length === 0 && !form?.reversed);
  if (reversed && unplaced) {
    const message = `${unplaced.input.name} has no XLAT and XLONG to show whether its axes are reversed, as those of ${reversed.input.name} are.`;
    throw new CordexError('input', message);
  }
  const placed = files.find((file) => file.corners.length > 0);
  const shifted = files.find((file) => file.corners.some((corner) => apart(corner, placed!.corners[0])));
  if (!shifted) return false;
  const movesInFile = files.some((file) => file.corners.length > 1 && apart(file.corners[0], file.corners[1]));
  if (movesInFile || (shifted.role === 'history' && (shifted.domain ?? 1) > 1)) return true;
  throw differs(shifted, placed!, 'it lies elsewhere');
}
