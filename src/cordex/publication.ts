/** Which files of an archive ESGF would refuse, and why. */
import type { Blueprint } from './blueprint.js';
import { REQUEST } from './request.js';
import type { Site } from './site.js';

type Named = Pick<Blueprint, 'name' | 'frequency'>;

const AT_PRESSURE = /^(ua|va|ta|hus|zg|wa)\d+$/;

/** Of the variables that we compute, those that a frequency's table has although the default request does not ask. */
const UNREQUESTED: Readonly<Record<string, string>> = {
  '1hr': 'od550aer',
  '3hr': 'cape clt clwvi evspsbl hfls hfss mrsos prsn prw psl ts zmla',
  day: 'od550aer',
  mon: 'sfturf',
};

/** By the official tables as they were when this was written. `--tables` gives today's. */
export function isInTables({ name, frequency }: Named): boolean {
  if (UNREQUESTED[frequency]?.split(' ').includes(name)) return true;
  if (AT_PRESSURE.test(name)) {
    return (REQUEST.has(name) || /\D750$/.test(name)) && ['3hr', '6hr', 'day', 'mon'].includes(frequency);
  }
  const frequencies: readonly string[] | undefined = REQUEST.get(name)?.frequencies;
  return frequency === 'fx' ? frequencies?.length === 0 : frequencies?.includes(frequency) === true;
}

/** What ESGF's checker has against a driving_variant_label. */
export function variantProblem(experiment: unknown, variant: unknown): string | undefined {
  if (variant === 'r0i0p0f0') return 'driving_variant_label counts from r1i1p1f1';
  const isOff = experiment === 'evaluation' && /^r\d+i\d+p\d+f\d+$/.test(String(variant)) && variant !== 'r1i1p1f1';
  return isOff ? 'driving_variant_label must be r1i1p1f1 in an evaluation run' : undefined;
}

function gridProblem({ grid, moving }: Site): string | undefined {
  if (moving) return 'the nest moves';
  return grid.mapping ? undefined : 'they have no grid mapping';
}

/** One warning for each reason. Files without metadata are not meant for ESGF. */
export function refusals(site: Site, files: readonly Named[]): string[] {
  const { metadata, listed } = site;
  if (!metadata) return [];
  const isListed = (file: Named): boolean =>
    listed?.[file.frequency] ? Object.hasOwn(listed[file.frequency], file.name) : isInTables(file);
  const refused = files.filter((file) => !isListed(file));
  const warnings = [...new Set(refused.map(({ frequency }) => frequency))].map((frequency) => {
    const names = refused.flatMap((file) => (file.frequency === frequency ? file.name : []));
    const reason =
      frequency === 'native' || frequency === 'sem'
        ? 'CORDEX-CMIP6 has no such frequency'
        : `the ${frequency} table lacks ${names.length > 1 ? 'them' : 'it'}`;
    return `ESGF would refuse the ${frequency} files of ${names.join(', ')}: ${reason}.`;
  });
  const problems = [gridProblem(site), variantProblem(metadata.driving_experiment_id, metadata.driving_variant_label)];
  return [
    ...warnings,
    ...problems.flatMap((problem) => (problem ? `ESGF would refuse all the files: ${problem}.` : [])),
  ];
}
