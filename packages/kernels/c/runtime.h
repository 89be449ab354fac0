// Memory and threads.
#pragma once
#include <stddef.h>
#include <stdlib.h>

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define PARTS(total, size) (((total) + (size) - 1) / (size))

// Aligned for vectors; released by free(). The process ends if there is no memory.
void *allocate(size_t bytes);
void *allocate_zeros(size_t bytes);

// Lets the allocator keep freed memory, which the next molecule needs again.
void retain_memory(void);

// Asks for huge pages, and gives the number of bytes to skip for alignment.
size_t prepare_workspace(void *start, size_t bytes);

// Lets the system replace these pages by zeros until they are next written.
void yield_workspace(void *start, size_t bytes);

// Floats underflow early, and some processors are very slow with what is left. Between these two calls it is zero.
unsigned flush_underflows(void);
void restore_underflows(unsigned before);

extern _Thread_local int thread_limit;

// `partial` comes cleared; it is NULL under parallel_for.
typedef void Work(const void *job, int item, double *partial);

void parallel_for(Work *work, const void *job, int items);
void parallel_if(int worthwhile, Work *work, const void *job, int items);

// Adds the items' partial sums to `total` in the items' order, so the threads change no bit.
void parallel_sum(Work *work, const void *job, int items, double *total, size_t length);
