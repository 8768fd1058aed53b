// From the WebGPU specification. Dawn for Node has no global GPUBufferUsage unless one is installed.
export const USAGE = { mapRead: 0x1, copySource: 0x4, copyTarget: 0x8, uniform: 0x40, storage: 0x80 } as const;
export const MAP_MODE_READ = 0x1;
