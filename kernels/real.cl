/* The number types. `scalar` is float or double; `real` holds WIDTH of them, one for each of WIDTH
 * neighbouring nodes of a row; `stored` is what the state is kept in. */

#define PASTE_NOW(a, b) a##b
#define PASTE(a, b) PASTE_NOW(a, b)

#if DOUBLE
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#define SCALAR_NAME double
#define SCALAR(literal) (literal)
#define EPSILON DBL_EPSILON
#else
#define SCALAR_NAME float
#define SCALAR(literal) (literal##f)
#define EPSILON FLT_EPSILON
#endif

typedef SCALAR_NAME scalar;

#if WIDTH == 1
typedef scalar real;
#define READ(pointer) (*(pointer))
#define WRITE(value, pointer) (*(pointer) = (value))
#define READ_HALF vload_half
#define WRITE_HALF vstore_half
#else
typedef PASTE(SCALAR_NAME, WIDTH) real;
#define READ(pointer) PASTE(vload, WIDTH)(0, pointer)
#define WRITE(value, pointer) PASTE(vstore, WIDTH)(value, 0, pointer)
#define READ_HALF PASTE(vload_half, WIDTH)
#define WRITE_HALF PASTE(vstore_half, WIDTH)
#endif

#define REAL(literal) ((real)SCALAR(literal))

/* Sums start here: unlike +0, adding -0 changes nothing, so compilers drop it. */
#define ZERO REAL(-0.0)

/* Loops over lattice tables must vanish, with the tables folded into the arithmetic. */
#define INLINE static inline __attribute__((always_inline))
#define EACH(i, count) _Pragma("unroll") for (int i = 0; i < (count); i++)

/* sum + factor·x, for a factor that is known when compiling and is often 0 or ±1. */
INLINE real add_times(real sum, scalar factor, real x) {
    return factor == 0 ? sum : factor == 1 ? sum + x : factor == -1 ? sum - x : sum + factor * x;
}

INLINE real dot_product(const real a[3], const real b[3]) {
    real sum = ZERO;
    EACH(axis, DIMENSIONS) sum += a[axis] * b[axis];
    return sum;
}

/* Cheaper than fmax, which must pick out NaNs. */
INLINE real larger(real a, real b) {
    return a > b ? a : b;
}

/* 0, 1, 2, … */
INLINE real lane_numbers(void) {
    scalar lanes[WIDTH];
    EACH(lane, WIDTH) lanes[lane] = lane;
    return READ(lanes);
}

#if HALF
typedef ushort stored;
#if WIDTH == 1
typedef ushort halves;
#else
typedef PASTE(ushort, WIDTH) halves;
#endif

/* Values are below 2 in size, so scaling them up keeps small ones out of the denormal range. The
 * conversions work on private copies because PoCL assumes that vectors of halves are aligned. */
INLINE real from_halves(halves bits) {
    return READ_HALF(0, (const half *)&bits) * 0x1p-15f;
}

INLINE halves to_halves(real value) {
    halves bits;
    WRITE_HALF(value * 0x1p15f, 0, (half *)&bits);
    return bits;
}

#define UNPACK(pointer) from_halves(READ(pointer))
#define PACK(value, pointer) WRITE(to_halves(value), pointer)
#else
typedef scalar stored;
#define UNPACK(pointer) READ(pointer)
#define PACK(value, pointer) WRITE(value, pointer)
#endif

/* The values of `count` nodes; further lanes read as zero. */
INLINE real load(const global stored *at, int count) {
    if (count == WIDTH)
        return UNPACK(at);
    stored lanes[WIDTH];
    EACH(lane, WIDTH) lanes[lane] = lane < count ? at[lane] : 0;
    return UNPACK(lanes);
}

INLINE void store(real value, global stored *at, int count) {
    if (count == WIDTH) {
        PACK(value, at);
        return;
    }
    stored lanes[WIDTH];
    PACK(value, lanes);
    EACH(lane, WIDTH) if (lane < count) at[lane] = lanes[lane];
}

/* What `value` would be after a store and a load. */
INLINE real as_stored(real value) {
    stored lanes[WIDTH];
    PACK(value, lanes);
    return UNPACK(lanes);
}
