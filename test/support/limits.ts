/** From the WebGPU specification's table of limits. */
export const LEAST_LIMITS = [
  { name: "the default limits", invocations: 256 },
  { name: "the limits of compatibility mode", invocations: 128 },
].map(({ name, invocations }) => ({
  name,
  limits: {
    maxComputeWorkgroupStorageSize: 16_384,
    maxComputeInvocationsPerWorkgroup: invocations,
    maxComputeWorkgroupSizeX: invocations,
  },
}));

export const DEFAULT_LIMITS = LEAST_LIMITS[0].limits;

/** What most desktop GPUs grant. */
export const WIDE_LIMITS = {
  maxComputeWorkgroupStorageSize: 32_768,
  maxComputeInvocationsPerWorkgroup: 1024,
  maxComputeWorkgroupSizeX: 1024,
};
