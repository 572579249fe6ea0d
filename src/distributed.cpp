// Glue for the workers of a cluster.
#include <Rcpp/Light>

#ifdef __GLIBC__
#include <malloc.h>
#endif

// glibc keeps freed memory that lies below anything still in use, such as all that a worker has
// read and passed on. This hands it back to the system.
// [[Rcpp::export(rng = false)]]
void cpp_trim_heap() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}
