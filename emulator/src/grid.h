// Runs a kernel over its grid. This follows the kernel's source, which thus sees no header.
#include <setjmp.h>
#include <signal.h>

namespace emulator {

// The layout of `Entry` in kernel.rs.
struct Parameter {
    unsigned size, is_pointer;
};
struct Entry {
    unsigned most_threads, parameter_count;
    const Parameter* parameters;
    bool (*run)(const uint3* grid, const uint3* block, const unsigned long long* arguments);
};

template <class T> constexpr bool is_pointer = false;
template <class T> constexpr bool is_pointer<T*> = true;

static sigjmp_buf escape;
static thread_local bool in_kernel;

static void on_fault(int number) {
    if (in_kernel) siglongjmp(escape, 1);
    signal(number, SIG_DFL);
}

// A device runs blocks in any order. Here those of even x go down in y and those of odd x go
// up, so a result that needs either order comes out wrong.
template <class Thread> static void each_thread(Thread thread) {
    for (unsigned x = gridDim.x; x--;)
        for (unsigned z = 0; z < gridDim.z; z++)
            for (unsigned y = 0; y < gridDim.y; y++) {
                blockIdx = {x, x % 2 ? y : gridDim.y - 1 - y, z};
                for (threadIdx.z = blockDim.z; threadIdx.z--;)
                    for (threadIdx.y = blockDim.y; threadIdx.y--;)
                        for (threadIdx.x = blockDim.x; threadIdx.x--;) thread();
            }
}

// False if a thread touched a guard page or indexed past the end of an array.
template <class Thread> static bool run_guarded(Thread thread) {
    const int faults[] = {SIGSEGV, SIGBUS, SIGILL, SIGTRAP};
    struct sigaction ours = {}, theirs[4];
    ours.sa_handler = on_fault;
    for (int i = 0; i < 4; i++) sigaction(faults[i], &ours, &theirs[i]);
    volatile bool finished = false;
    if (!sigsetjmp(escape, 1)) {
        in_kernel = true;
        each_thread(thread);
        finished = true;
    }
    in_kernel = false;
    for (int i = 0; i < 4; i++) sigaction(faults[i], &theirs[i], nullptr);
    return finished;
}

template <class T> static T take(const unsigned long long*& arguments) {
    static_assert(sizeof(T) <= sizeof *arguments, "a parameter is a pointer or a number");
    T value;
    __builtin_memcpy(&value, arguments++, sizeof value);
    return value;
}

template <auto kernel> struct Kernel;
template <class... T, void (*kernel)(T...)> struct Kernel<kernel> {
    static constexpr Parameter parameters[] = {{sizeof(T), is_pointer<T>}...};

    // A constructor, because braces evaluate its arguments from left to right.
    struct Launch {
        bool finished;
        Launch(T... values) : finished(run_guarded([=] { kernel(values...); })) {}
    };

    static bool run(const uint3* grid, const uint3* block, const unsigned long long* arguments) {
        gridDim = *grid;
        blockDim = *block;
        return Launch{take<T>(arguments)...}.finished;
    }

    static constexpr Entry entry(unsigned most_threads) {
        return {most_threads, sizeof...(T), parameters, run};
    }
};

}  // namespace emulator
