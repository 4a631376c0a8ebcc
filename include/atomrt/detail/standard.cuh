/*
 * What the C++ headers need of the language and its library. NVRTC has none of the host's headers,
 * so there libcu++'s stand in. Not part of the interface.
 */
#ifndef ATOMRT_DETAIL_STANDARD_CUH
#define ATOMRT_DETAIL_STANDARD_CUH

#ifdef __CUDACC_RTC__
#include <cuda/std/cstddef>
#include <cuda/std/cstdint>
#include <cuda/std/type_traits>
#include <cuda/std/utility>
#else
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <new>
#include <type_traits>
#include <utility>
#endif

#define ATOMRT_ANYWHERE_ __host__ __device__ __forceinline__

namespace atomrt
{
#ifdef __CUDACC_RTC__
namespace std_ = ::cuda::std;
#else
namespace std_ = ::std;
#endif
} // namespace atomrt

namespace atomrt::detail
{

#ifndef __CUDACC_RTC__
__extension__ typedef __int128 signed_128;
__extension__ typedef unsigned __int128 unsigned_128;
#elif defined __CUDACC_RTC_INT128__
typedef __int128 signed_128;
typedef unsigned __int128 unsigned_128;
#else
/* Without --device-int128 no object has these types. */
struct signed_128;
struct unsigned_128;
#endif

} // namespace atomrt::detail

#endif
