/* What a long computation borrows from its program: threads, progress, a clock, a way to stop. */
#ifndef PYR_BASE_RUNTIME_H
#define PYR_BASE_RUNTIME_H

#include <stdbool.h>
#include <stddef.h>

typedef struct pyr_pool pyr_pool;

/* The processors that this process may run on, by its CPU affinity; at least 1. */
int pyr_processors(void);

/* A pool of up to `threads` workers, the caller among them. NULL, which is also what a failure
 * gives, stands for the caller alone. */
pyr_pool *pyr_pool_create(int threads);
void pyr_pool_destroy(pyr_pool *pool);

/* Any member may be NULL, and so may a pointer to the whole. */
typedef struct {
    pyr_pool *pool;
    void (*progress)(void *user, const char *what, double fraction);
    bool (*should_stop)(void *user);
    void *user;
} pyr_runtime;

/* `worker` is below pyr_workers(). It selects scratch space and must not affect a result. */
typedef void pyr_task(void *context, size_t index, int worker);

int pyr_workers(const pyr_runtime *runtime);

/* Runs the task for each index below `count`, and waits for all. A task that calls this again
 * passes NULL as the runtime. */
void pyr_parallel_for(const pyr_runtime *runtime, size_t count, pyr_task *task, void *context);

/* `fraction` runs from 0 to 1. Call it from the thread that owns the runtime. */
void pyr_progress(const pyr_runtime *runtime, const char *what, double fraction);

/* Whether time is up or the user asked for the best result so far. Safe on any thread. */
bool pyr_should_stop(const pyr_runtime *runtime);

/* Seconds on the monotonic clock. Only a time limit may let it shape a result. */
double pyr_clock(void);

#endif
