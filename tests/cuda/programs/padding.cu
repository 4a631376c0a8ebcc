/*
 * Which bits a compare-and-swap looks at. In nvcc's host code GCC answers, which checks the layouts
 * written here: # is a byte of the value, 7 three bits of it, 1 a bool, a dot padding, and ?
 * padding that may be compared.
 */
#include "harness.cuh"

#ifdef ATOMRT_HAS_TUPLES_
#include <cuda/std/complex>
#endif

struct small {
    char a;
    short b;
};
struct holed {
    char a;
    long b;
    short c;
};
struct tagged {
    void *pointer;
    int tag;
};
struct alignas(32) overaligned {
    bool a;
    alignas(8) float b;
};
struct nested {
    tagged inner[2];
    enum class kind : char {} a;
};
struct fields {
    unsigned a : 3;
    long b;
};
struct with_union {
    char a;
    union {
        short narrow;
        long wide;
    };
    int b;
};
struct initialised {
    char a = 1;
    void *b = nullptr;
    int c = 2;
};
class hidden final
{
protected:
    char a;
    void *b;
    short c;

public:
    __host__ __device__ hidden(char a, void *b, short c) : a(a), b(b), c(c)
    {
    }
};
struct derived : tagged {
    short more;
};
struct class_with_holes {
    holed first;
    char second = 0;
};
/* Its constructor takes anything, so the members after it cannot be counted. */
struct greedy {
    int a;
    greedy() = default;
    template <class T> __host__ __device__ greedy(T);
};
struct after_greedy {
    char a;
    greedy b;
    int c;
    float d;
};
struct many {
    char a[260];
    float b;
};

/* Its padding is named, and so is a member that holds nothing. */
struct named {
    unsigned char a : 3;
    char unused[3];
    long b = 0;
};
template <> struct atomrt::padding<named> {
    static __host__ __device__ void clear(unsigned char *bytes)
    {
        bytes[0] = 7;
        memset(bytes + 1, 0, 7);
    }
};

enum { JUNK = 0x5a };

/* Sets the bits of `compared` that make a strong compare-and-swap fail. */
template <class T>
__host__ __device__ void probe(T *objects, unsigned char *compared, atomrt::lock_table locks,
                               int *failure)
{
    auto *bytes = reinterpret_cast<unsigned char *>(objects);
    atomrt::atomic_ref<T> ref(objects[0], locks);
    ROLLED
    for (size_t bit = 0; bit<8 * sizeof(T); bit += sizeof(T)> 64 ? 8 : 1) {
        memset(bytes, 0, 2 * sizeof(T));
        bytes[bit / 8] = 1 << bit % 8;
        if (!ref.compare_exchange_strong(objects[1], objects[1]))
            compared[bit / 8] |= sizeof(T) > 64 ? 0xff : 1 << bit % 8;
    }
    /* A value that has been through load() matches, whatever became of its padding on the way. */
    for (size_t i = 0; i < sizeof(T); i++)
        bytes[i] = compared[i] == 1 ? 1 : JUNK;
    T loaded = ref.load();
    T copy = loaded;
    EXPECT(ref.compare_exchange_strong(copy, loaded));
}

template <class T>
__global__ void probe_kernel(T *objects, unsigned char *compared, atomrt::lock_table locks,
                             int *failure)
{
    probe(objects, compared, locks, failure);
}

static bool fits(char sign, unsigned char compared)
{
    switch (sign) {
    case '#': return compared == 0xff;
    case '7': return compared == 7;
    case '1': return compared & 1;
    case '.': return compared == 0;
    default: return true;
    }
}

template <class T> static void has_layout(const char *layout)
{
    REQUIRE(strlen(layout) == sizeof(T));
    for (bool on_host : {false, true}) {
        int *failure = managed<int>();
        unsigned char *compared = managed<unsigned char>(sizeof(T));
        if (on_host)
            probe(managed<T>(2), compared, {}, failure);
        else
            probe_kernel<<<1, 1>>>(managed<T>(2), compared, table(), failure);
        FINISH(failure);
        for (size_t i = 0; i < sizeof(T); i++) {
            if (!fits(layout[i], compared[i]))
                printf("# %s: %#x in byte %zu of %s\n", on_host ? "host" : "device", compared[i], i,
                       layout);
            REQUIRE(fits(layout[i], compared[i]));
        }
    }
}

static void padding_of_a_c_struct_is_ignored()
{
    has_layout<small>("#.##");
    has_layout<holed>("#.......##########......");
    has_layout<tagged>("############....");
    has_layout<overaligned>("1.......####....................");
    has_layout<nested>("############....############....#.......");
    has_layout<fields>("7.......########");
    has_layout<with_union>("#.......############....");
    has_layout<derived>("############....##......");
}

static void padding_of_a_class_is_ignored()
{
    has_layout<initialised>("#???????############....");
    has_layout<hidden>("#???????##########......");
    has_layout<class_with_holes>("#???????##########??????#.......");
}

static void a_user_may_name_padding()
{
    has_layout<named>("7.......########");
}

#ifdef ATOMRT_HAS_TUPLES_
using cuda::std::pair;
using cuda::std::tuple;

struct nothing {
};
struct more_than_a_pair : pair<long, int> {
    long a;
};

static void padding_of_pairs_and_tuples_is_ignored()
{
    has_layout<pair<long, int>>("############....");
    has_layout<pair<char, short>>("#.##");
    has_layout<pair<pair<int, char>, tagged>>("#####...############....");
    has_layout<pair<named, char[3]>>("7.......###########.....");
    has_layout<tuple<char, long, nothing, short>>("#.......##########......");
    has_layout<tuple<cuda::std::complex<double>, float>>("####################............");
    has_layout<cuda::std::complex<float>>("########");
    has_layout<more_than_a_pair>("############????########");
}
#define TUPLE_CASES TEST(padding_of_pairs_and_tuples_is_ignored),
#else
#define TUPLE_CASES
#endif

static void no_member_is_taken_for_padding()
{
    has_layout<after_greedy>("#???############");
    char all[sizeof(many) + 1] = "";
    has_layout<many>(static_cast<char *>(memset(all, '#', sizeof(many))));
}

/* It waits for a value that it spells out, so it never learns the object's padding. */
__global__ void take_turns(tagged *turn, atomrt::lock_table locks)
{
    atomrt::atomic_ref<tagged> ref(*turn, locks);
    int mine = static_cast<int>(threadIdx.x);
    for (tagged expected = {turn, mine}; !ref.compare_exchange_weak(expected, {turn, mine + 1});)
        expected = {turn, mine};
}

static void a_loop_with_a_fixed_expectation_ends()
{
    auto *turn = static_cast<tagged *>(memset(managed<tagged>(), JUNK, sizeof(tagged)));
    turn->pointer = turn;
    turn->tag = 0;
    take_turns<<<1, 4>>>(turn, table());
    REQUIRE(cudaDeviceSynchronize() == cudaSuccess && turn->tag == 4);
}

RUN_CASES(TEST(padding_of_a_c_struct_is_ignored), TEST(padding_of_a_class_is_ignored),
          TEST(a_user_may_name_padding), TUPLE_CASES TEST(no_member_is_taken_for_padding),
          TEST(a_loop_with_a_fixed_expectation_ends))
