#include "threads.h"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <utility>

namespace ipp {
namespace {

constexpr std::chrono::milliseconds kPollInterval(100);

}  // namespace

// A thread that runs one job at a time.
class Worker {
 public:
  Worker() : thread_([this] { serve(); }) {}
  ~Worker() {
    start(nullptr);
    thread_.join();
  }

  // An empty job ends the thread.
  void start(std::function<void()> job) {
    job_ = std::move(job);
    announce(true);
  }

  // Waits up to one polling interval, and says whether the job is done.
  bool finished() { return await(false); }

  std::exception_ptr take_error() { return std::exchange(error_, nullptr); }

 private:
  void serve() {
    for (;; announce(false)) {
      while (!await(true)) {
      }
      if (!job_) return;
      try {
        job_();
      } catch (...) {
        error_ = std::current_exception();
      }
    }
  }

  void announce(bool busy) {
    const std::lock_guard<std::mutex> lock(mutex_);
    busy_ = busy;
    changed_.notify_all();
  }

  // The solver's loops follow each other within a millisecond, and waking a sleeping core can take
  // as long as a loop. So a thread only yields for that long before it sleeps.
  bool await(bool busy) {
    const auto until = std::chrono::steady_clock::now() + std::chrono::milliseconds(1);
    while (busy_ != busy && std::chrono::steady_clock::now() < until) std::this_thread::yield();
    std::unique_lock<std::mutex> lock(mutex_);
    return changed_.wait_for(lock, kPollInterval, [&] { return busy_ == busy; });
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  std::atomic<bool> busy_{false};  // job_ and error_ are the thread's while this is set
  std::function<void()> job_;
  std::exception_ptr error_;
  std::thread thread_;
};

Context::Context(size_t threads, std::function<void(double)> listener, bool serial)
    : threads_(std::clamp<size_t>(threads, 1, 1024)),
      serial_(serial),
      listener_(std::move(listener)),
      last_poll_(std::chrono::steady_clock::now()) {}

Context::~Context() = default;

void Context::poll() {
  const auto now = std::chrono::steady_clock::now();
  if (now - last_poll_ < kPollInterval) return;
  last_poll_ = now;
  listener_(progress_);
}

void parallel_for(Context& context, size_t count, const Task& task, size_t max_threads) {
  const size_t threads = std::min({context.threads(), max_threads, count});
  for (size_t i = 0; i < count && context.serial_; ++i) {
    task(i, i % threads);
    context.poll();
  }
  if (context.serial_) return;
  std::atomic<bool> stop(false);
  const auto work = [&](size_t thread) {
    try {
      for (size_t i = thread; i < count && !stop; i += threads) {
        task(i, thread);
        if (thread == 0) context.poll();
      }
    } catch (...) {
      stop = true;
      throw;
    }
  };

  auto& workers = context.workers_;
  while (workers.size() + 1 < threads) workers.push_back(std::make_unique<Worker>());
  std::exception_ptr error;
  try {
    for (size_t thread = 1; thread < threads; ++thread) {
      workers[thread - 1]->start([&work, thread] { work(thread); });
    }
    work(0);
    for (const auto& worker : workers) {
      while (!worker->finished()) context.poll();
    }
  } catch (...) {
    stop = true;
    error = std::current_exception();
  }
  // The jobs refer to this frame, so they must all end before it does.
  for (const auto& worker : workers) {
    while (!worker->finished()) {
    }
    const std::exception_ptr thrown = worker->take_error();
    if (!error) error = thrown;
  }
  if (error) std::rethrow_exception(error);
}

void parallel_ranges(Context& context, size_t count, size_t step,
                     const std::function<void(size_t, size_t, size_t)>& task) {
  parallel_for(context, (count + step - 1) / step, [&](size_t range, size_t thread) {
    task(range * step, std::min(count, (range + 1) * step), thread);
  });
}

void parallel_jobs(Context& context, size_t count,
                   const std::function<void(const NextJob&, Context&)>& work) {
  constexpr size_t kMaxThreads = 8;
  struct Stopped {};
  std::atomic<size_t> taken(0);
  std::atomic<bool> stop(false);
  const NextJob next = [&] {
    const size_t job = taken++;
    return job < count && !stop ? job : SIZE_MAX;
  };
  if (count == 1) return work(next, context);
  parallel_for(
      context, std::min({context.threads(), count, kMaxThreads}), [&](size_t, size_t thread) {
        Context own(1, [&](double) {
          if (stop) throw Stopped();
          if (thread > 0) return;
          context.set_progress(static_cast<double>(taken) / static_cast<double>(count + 1));
          context.poll();
        });
        try {
          work(next, own);
        } catch (const Stopped&) {
          return;  // the thread that stopped the rest has the error
        } catch (...) {
          stop = true;
          throw;
        }
      });
}

}  // namespace ipp
