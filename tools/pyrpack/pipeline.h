/* Processes joined by pipes, run so that a failure is told once. */
#ifndef TOOL_PIPELINE_H
#define TOOL_PIPELINE_H

#include "tools/common/process.h"

typedef struct {
    tool_command command;
    bool has_no_input;  /* its input is /dev/null */
    bool hands_on;      /* asked to stop, it writes the best that it has */
    bool explains_exit; /* it explains any exit code itself, not only 1 and 2 */
} pipeline_stage;

/* Start from {0}; running out of memory shows in `failed`. */
typedef struct {
    PYR_LIST(pipeline_stage) stages;
    bool failed;
} pipeline;

/* Appends a stage, taking over its command. */
void pipeline_add(pipeline *line, pipeline_stage stage);
void pipeline_destroy(pipeline *line);

/* Appends the pipeline as a shell would need it typed. */
void pipeline_quote(const pipeline *line, pyr_text *text);

typedef struct {
    int exit_code;    /* of the stage that failed */
    bool interrupted; /* by Ctrl-C, whether or not a result came of it */
} pipeline_outcome;

/* Runs the stages between `ends.input` and `ends.output`. A stage sees the end of its input only
 * once the one before has succeeded, and the first to fail ends all the others. The message is
 * empty if that stage has given its own.
 *
 * Ctrl-C asks the working stage and those after it to hand on, if it can; otherwise, or when
 * repeated, it ends all. */
bool pipeline_run(const pipeline *line, tool_wiring ends, pipeline_outcome *outcome,
                  pyr_error *error);

#endif
