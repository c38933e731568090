/** The advice on systems that are made up here. */
import { describe, expect, test } from 'vitest';
import { mayHaveGpu } from '../../src/node/gpu/adapters.js';
import { sharingWarning } from '../../src/node/system/cards.js';
import { readLinux } from '../../src/node/system/facts.js';
import { findObstacles } from '../../src/node/system/obstacles.js';
import { mockHost } from './host.js';

const release = (name, id, like) => ({ '/etc/os-release': `PRETTY_NAME="${name}"\nID="${id}"\nID_LIKE="${like}"` });
const ROCKY_8 = release('Rocky Linux 8.10', 'rocky', 'rhel centos fedora');
const ROCKY_9 = release('Rocky Linux 9.4', 'rocky', 'rhel centos fedora');
const UBUNTU = release('Ubuntu 24.04', 'ubuntu', 'debian');
const DEBIAN = { '/etc/os-release': 'PRETTY_NAME="Debian 12"\nVERSION_ID="12"\nID=debian' };

const pci = (address, kind, vendor) => ({
  [`/sys/bus/pci/devices/${address}/class`]: kind,
  [`/sys/bus/pci/devices/${address}/vendor`]: vendor,
});
const render = (vendor, file = '') => ({
  '/dev/dri/renderD128': file,
  '/sys/class/drm/renderD128/device/vendor': vendor,
});
const TESLA = pci('0000:3b:00.0', '0x030200', '0x10de');
const NVIDIA = { ...TESLA, '/dev/nvidiactl': '', '/dev/nvidia0': '', ...render('0x10de') };
const WITHHELD = { refusal: 'EPERM' };
const MESA = {
  '/usr/share/vulkan/icd.d/radeon_icd.x86_64.json': '',
  '/usr/share/vulkan/icd.d/lvp_icd.x86_64.json': '',
};

const LINUX = { platform: 'linux', arch: 'x64', release: '6.1.0', glibc: '2.36', egl: true, vulkanLoader: true };
const linux = (files, facts = {}, env = {}) => ({ ...LINUX, ...readLinux(mockHost(files, env)), ...facts });
const other = (platform, arch, release) => ({ platform, arch, release, name: platform, cards: [], vulkanDrivers: [] });

const advice = (system, outcome) =>
  findObstacles(system, outcome).map(({ id, problem, cure }) => `${id}: ${problem} ${cure}`);
const matching = (patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

const OLD_LIBSTDCXX = "/lib64/libstdc++.so.6: version `GLIBCXX_3.4.30' not found (required by dawn.node)";

test.each([
  ['Rocky 8', linux(ROCKY_8, { glibc: '2.28' }), OLD_LIBSTDCXX, /^glibc: .*Rocky Linux 8.10 has 2.28.*Apptainer/],
  ['glibc 2.5, which is before 2.34', linux({}, { glibc: '2.5' }), 'no', /^glibc: /],
  ['Alpine', linux({}, { glibc: undefined }), 'Error relocating', /^glibc: .*another C library.*container/],
  ['Rocky 9', linux(ROCKY_9, { glibc: '2.34' }), OLD_LIBSTDCXX, /^libstdc\+\+: .*GCC 12.*conda.*container/],
  ['a GPU node', linux({ ...ROCKY_9, ...NVIDIA }), OLD_LIBSTDCXX, /NVIDIA GPU \(\/dev\/nvidia0\) is not used\. Load/],
  ['POWER', linux(ROCKY_9, { arch: 'ppc64' }), 'Cannot find module', /^platform: .*linux on ppc64/],
  ['macOS 14', other('darwin', 'arm64', '23.6.0'), 'Symbol not found', /^macos: .*macOS 15/],
  ['macOS 15', other('darwin', 'arm64', '24.0.0'), 'damaged', /^dawn: .*\(damaged\)/],
  ['Windows', other('win32', 'x64', '10.0'), 'The specified module could not be found.', /^visual-c.*VCRedist.*x64/],
  ['Windows without the package', other('win32', 'x64', '10.0'), "Cannot find package 'webgpu'", /^dawn: .*npm/],
])('Dawn does not load on %s', (_, system, loadError, pattern) => {
  expect(advice(system, { loadError, best: 'none' })).toEqual(matching([pattern]));
});

test.each([
  ['Debian', linux(DEBIAN, { egl: false }), /no libEGL.so.1.*apt-get install libegl1 libegl-mesa0 libgl1-mesa-dri/],
  ['Rocky', linux(ROCKY_9), /dnf install mesa-libEGL mesa-dri-drivers/],
  ['an unknown Linux', linux({}), /install Mesa's llvmpipe, or/],
  ['Windows', other('win32', 'x64', '10.0'), /^adapter: .*driver\.$/],
])('there is no adapter on %s', (_, system, pattern) => {
  expect(advice(system, { best: 'none' })).toEqual(matching([pattern]));
});

test.each([
  ['no GPU', linux(DEBIAN), []],
  ["only a server's display chip", linux({ ...pci('0:2', '0x030000', '0x1a03'), ...render('0x1a03') }), []],
  ["only Intel's network card", linux(pci('0:3', '0x020000', '0x8086')), []],
  ["other jobs' cards", linux({ ...NVIDIA, '/dev/nvidia0': WITHHELD }), []],
  [
    'CUDA alone',
    linux({ ...ROCKY_9, ...NVIDIA, '/dev/nvidia1': '' }, { vulkanLoader: false }),
    [/^vulkan-loader: .*dnf install vulkan-loader/, /^vulkan-driver: .*CUDA alone.*dnf install nvidia-driver-libs/],
  ],
  ["NVIDIA's card and Mesa's drivers", linux({ ...UBUNTU, ...NVIDIA, ...MESA }), [/^vulkan-driver: .*libnvidia-gl-/]],
  ['all that is needed', linux({ ...NVIDIA, '/etc/vulkan/icd.d/nvidia_icd.json': '' }), [/^vulkan-adapter: /]],
  [
    'Apptainer without --nv',
    linux({ ...DEBIAN, ...NVIDIA, ...MESA }, {}, { APPTAINER_CONTAINER: '/a.sif' }),
    [/^vulkan-driver: .*with --nv/],
  ],
  [
    'our image without --nv',
    linux({ ...NVIDIA, '/usr/local/share/vulkan/icd.d/nvidia_icd.json': '' }, {}, { APPTAINER_CONTAINER: '/a.sif' }),
    [/^vulkan-adapter: .*with --nv/],
  ],
  ['Docker without the card', linux({ ...TESLA, '/.dockerenv': '' }), [/^device-file: .*0000:3b:00.0.*--gpus all/]],
  ['no kernel driver', linux(TESLA), [/^device-file: .*kernel driver/]],
  ["AMD's card", linux({ ...DEBIAN, ...render('0x1002') }), [/^vulkan-driver: The AMD.*mesa-vulkan-drivers/]],
  ['a forbidden card', linux(render('0x1002', { refusal: 'EACCES' })), [/^permission: .*ls -l \/dev\/dri\/renderD128/]],
])('software is the best adapter, with %s', (_, system, patterns) => {
  expect(advice(system, { best: 'software' })).toEqual(matching(patterns));
});

test('a second GPU is no obstacle while the first is used', () => {
  expect(advice(linux(NVIDIA), { best: 'hardware' })).toEqual([]);
});

describe('a job on a node with two cards', () => {
  const both = { ...NVIDIA, '/dev/nvidia1': '' };

  test.each([
    [{ SLURM_GPUS_ON_NODE: '1', CUDA_VISIBLE_DEVICES: '1' }, /^Slurm gives this job 1 of the 2 .*ConstrainDevices/],
    [{ CUDA_VISIBLE_DEVICES: 'GPU-8932f937' }, /^CUDA_VISIBLE_DEVICES gives this job 1 of the 2/],
    [{ CUDA_VISIBLE_DEVICES: 'NoDevFiles' }, /0 of the 2/],
  ])('is warned with %j', (env, pattern) => {
    expect(sharingWarning('nvidia', mockHost(both, env))).toMatch(pattern);
  });

  test.each([
    ['it has both', both, { SLURM_GPUS_ON_NODE: '2' }],
    ['the other is withheld', { ...both, '/dev/nvidia0': WITHHELD }, { SLURM_GPUS_ON_NODE: '1' }],
    ["the other is the processor's own", { ...NVIDIA, ...render('0x8086') }, { SLURM_GPUS_ON_NODE: '1' }],
    ['nothing shares them out', both, {}],
  ])('is not warned if %s', (_, files, env) => {
    expect(sharingWarning('nvidia', mockHost(files, env))).toBeUndefined();
  });
});

describe('cards that Vulkan cannot drive', () => {
  const amd = (version) => ({
    ...DEBIAN,
    ...render('0x1002'),
    ...pci('0000:c1:00.0', '0x038000', '0x1002'),
    '/sys/class/kfd/kfd/topology/nodes/1/properties': `simd_count 440\ngfx_target_version ${version}\ndrm_render_minor 128`,
  });
  const advice = (files, env) => findObstacles(linux(files, {}, env), { best: 'software' }).map(({ id }) => id);

  test('an Instinct gets no advice and loads no Dawn, and a Radeon does both', () => {
    expect([advice(amd(90010)), mayHaveGpu(mockHost(amd(90010)))]).toEqual([[], false]);
    expect([advice(amd(110000)), mayHaveGpu(mockHost(amd(110000)))]).toEqual([['vulkan-driver'], true]);
    expect(mayHaveGpu(mockHost(DEBIAN))).toBe(false);
  });

  test('a MIG slice gets no advice, and a whole card does', () => {
    expect(advice({ ...NVIDIA, '/proc/driver/nvidia/capabilities/gpu0/mig/gi1/access': '' })).toEqual([]);
    expect(advice(NVIDIA, { CUDA_VISIBLE_DEVICES: 'MIG-1b2c' })).toEqual([]);
    expect(advice(NVIDIA)).toEqual(['vulkan-driver']);
  });
});
