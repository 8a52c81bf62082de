/** Both machines, for tests that must hold on either. The GPU is Dawn on Chromium's software adapter. */
import { existsSync } from 'node:fs';
import { Gpu } from '../kernels/gpu';
import { theKernel } from '../kernels/kernel';
import type { Machine } from '../kernels/machine';
import { lacking } from './needs';

const SOFTWARE_DRIVER = '/usr/lib/chromium/vk_swiftshader_icd.json';

/** Dawn crashes if this is collected while a device is in use. */
let dawn: GPU;

async function startGpu(): Promise<Gpu | undefined> {
  if (existsSync(SOFTWARE_DRIVER)) process.env.VK_ICD_FILENAMES ??= SOFTWARE_DRIVER;
  const { create, globals } = await import('webgpu');
  Object.assign(globalThis, globals);
  dawn = create([]);
  const device = await (await dawn.requestAdapter())?.requestDevice();
  device?.addEventListener('uncapturederror', ({ error }) => {
    throw new Error(error.message);
  });
  return device && new Gpu(device);
}

export const gpu = await startGpu();
lacking('a WebGPU adapter, from Debian’s chromium and libvulkan1,', gpu);

export const MACHINES: [string, Machine][] = [['WASM', theKernel()]];
if (gpu) MACHINES.push(['WebGPU', gpu]);
