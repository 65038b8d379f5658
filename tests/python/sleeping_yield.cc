// Preloaded into runs on several ranks by running.py.
//
// A rank that waits for a message polls, and calls sched_yield() in between.
// Busy work in the same scheduling group, such as a compiler or another test,
// then keeps the core for a whole time slice at each call. A rank that sleeps
// gets the core back soon after it wakes. The price is the length of the nap.

#include <ctime>

extern "C" int
sched_yield() noexcept
{
  const timespec nap = {0, 50'000}; // In seconds and nanoseconds.
  nanosleep(&nap, nullptr);
  return 0;
}
