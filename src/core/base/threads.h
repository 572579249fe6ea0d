// Parallel loops that can be interrupted.
#ifndef IPP_CORE_BASE_THREADS_H_
#define IPP_CORE_BASE_THREADS_H_

#include <chrono>
#include <functional>
#include <memory>
#include <vector>

#include "memory.h"

namespace ipp {

class Worker;

using Task = std::function<void(size_t task, size_t thread)>;

// What a computation knows of its caller: how many threads it may use, and whom to tell how far it
// has come. Only the calling thread may use it.
//
// It starts its threads when first needed, and ends them when it is destroyed. So none outlives a
// call from R, which is what makes a later fork() safe.
class Context {
 public:
  // `listener` hears the share of the work done, about ten times a second. It cancels by throwing.
  // If it is `serial`, the caller does the share of each thread in turn, and gets the same digits.
  Context(size_t threads, std::function<void(double)> listener, bool serial = false);
  ~Context();

  size_t threads() const { return threads_; }
  void set_progress(double share) { progress_ = share; }
  void poll();

 private:
  friend void parallel_for(Context& context, size_t count, const Task& task, size_t max_threads);

  size_t threads_;
  bool serial_;
  std::function<void(double)> listener_;
  double progress_ = 0;
  std::chrono::steady_clock::time_point last_poll_;
  std::vector<std::unique_ptr<Worker>> workers_;
};

// Runs tasks 0 to count - 1 on at most `max_threads` threads, and rethrows the first exception.
//
// Thread 0 is the caller, which polls between tasks, so tasks should be short. Tasks are shared in
// turn, not on demand, so that sums kept by thread are the same in every run.
void parallel_for(Context& context, size_t count, const Task& task, size_t max_threads = SIZE_MAX);

// The same over consecutive ranges of `step` items, which cover 0 to count - 1.
void parallel_ranges(Context& context, size_t count, size_t step,
                     const std::function<void(size_t begin, size_t end, size_t thread)>& task);

// Gives the number of the next job, or SIZE_MAX if none is left.
using NextJob = std::function<size_t()>;

// For `count` jobs that are long, and that share no sums. Each thread calls work(next, own) once,
// and takes jobs for as long as there are any. It passes `own` to whatever needs a context. Each
// thread has memory of its own, so they are few.
void parallel_jobs(Context& context, size_t count,
                   const std::function<void(const NextJob& next, Context& own)>& work);

}  // namespace ipp

#endif  // IPP_CORE_BASE_THREADS_H_
