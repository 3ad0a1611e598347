/* The one error type. A function that can fail returns false and leaves a message here. */
#ifndef PYR_BASE_ERROR_H
#define PYR_BASE_ERROR_H

#include <stdbool.h>

#define PYR_PRINTF(string, first) __attribute__((format(printf, string, first)))

#define PYR_NO_MEMORY_TEXT "out of memory"

/* One line that a user can act on, with no program name and no full stop. */
typedef struct {
    char message[1024];
} pyr_error;

/* Replaces the message. `error` may be NULL here and in every function that takes one. */
void pyr_error_set(pyr_error *error, const char *format, ...) PYR_PRINTF(2, 3);

/* Puts "context: " before the message, to name the file or part it is about. */
void pyr_error_prefix(pyr_error *error, const char *format, ...) PYR_PRINTF(2, 3);

/* These yield false, for `return pyr_fail(...)`. As macros, static analysis sees that too. */
#define pyr_fail(error, ...) pyr_failed((pyr_error_set(error, __VA_ARGS__), 0))
#define pyr_fail_in(error, ...) pyr_failed((pyr_error_prefix(error, __VA_ARGS__), 0))
#define pyr_no_memory(error) pyr_fail(error, PYR_NO_MEMORY_TEXT)

/* Whether memory ran out. The cause ends every message, so this holds through prefixes and
 * copies. */
bool pyr_error_is_no_memory(const pyr_error *error);

/* Whether a caller may try another way after a step failed with `cause`. It may not if memory ran
 * out, which must never change a result; `error` then receives the cause. Give the step an error of
 * its own, since `error` may be NULL:
 *
 *     pyr_error cause;
 *     if (!first_way(&cause))
 *         return pyr_may_recover(&cause, error) && second_way(error);
 */
bool pyr_may_recover(const pyr_error *cause, pyr_error *error);

static inline bool pyr_failed(int unused)
{
    (void)unused;
    return false;
}

#endif
