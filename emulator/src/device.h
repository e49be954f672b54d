// What a kernel may use of CUDA. Anything else fails to compile: `__shared__` and
// `__syncthreads` would need threads that run side by side, and these run one after another.
#define __global__
#define __device__
#define __constant__
#define __noinline__ __attribute__((noinline))
#define __forceinline__ inline
#define __launch_bounds__(...)

struct uint3 {
    unsigned x, y, z;
};
static uint3 threadIdx, blockIdx, blockDim, gridDim;

extern "C" double sqrt(double), copysign(double, double);
