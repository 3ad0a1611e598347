#include "tools/pyrpack/pipeline.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tools/common/tool.h"

/* timeout(1) and others send one interrupt twice: to the process, and then to its group. */
#define ECHO_SECONDS 0.25

void pipeline_add(pipeline *line, pipeline_stage stage)
{
    if (stage.command.failed || !PYR_PUSH(&line->stages, stage)) {
        tool_command_destroy(&stage.command);
        line->failed = true;
    }
}

void pipeline_destroy(pipeline *line)
{
    for (size_t i = 0; i < line->stages.count; i++)
        tool_command_destroy(&line->stages.items[i].command);
    PYR_LIST_FREE(&line->stages);
}

void pipeline_quote(const pipeline *line, pyr_text *text)
{
    text->failed = text->failed || line->failed;
    for (size_t i = 0; i < line->stages.count; i++) {
        pyr_text_put(text, i ? " | " : "");
        tool_command_quote(&line->stages.items[i].command, text);
        pyr_text_put(text, line->stages.items[i].has_no_input ? " </dev/null" : "");
    }
}

/* The driver keeps both ends of every pipe until their stage has succeeded. Were they closed by a
 * stage's death, its neighbours would each report a cut-off stream or a broken pipe. */
typedef struct {
    pid_t id; /* 0 when it is not running */
    int input, output;
} process;

typedef struct {
    const pipeline *line;
    process *processes;
    double asked_at; /* when a stage was asked to hand on */
    pipeline_outcome *outcome;
} run;

/* Handlers write each signal's number here, so that one read waits for them all. */
static int signal_pipe[2] = {-1, -1};

static void post_signal(int number)
{
    int cause = errno;
    char byte = (char)number;
    if (write(signal_pipe[1], &byte, 1) < 0)
        byte = 0; /* a full pipe wakes the reader anyway */
    errno = cause;
}

static bool listen_for_signals(pyr_error *error)
{
    if (signal_pipe[0] < 0 && !tool_open_pipe(signal_pipe, error))
        return false;
    fcntl(signal_pipe[1], F_SETFL, O_NONBLOCK);
    struct sigaction action = {.sa_handler = post_signal, .sa_flags = SA_RESTART | SA_NOCLDSTOP};
    sigset_t wanted;
    sigemptyset(&wanted);
    sigaddset(&wanted, SIGCHLD);
    sigaddset(&wanted, SIGINT);
    sigaction(SIGCHLD, &action, NULL);
    sigaction(SIGINT, &action, NULL);
    pthread_sigmask(SIG_UNBLOCK, &wanted, NULL);
    return true;
}

static bool start_all(run *self, tool_wiring ends, pyr_error *error)
{
    size_t count = self->line->stages.count;
    for (size_t i = 0; i < count; i++) {
        process *each = &self->processes[i];
        tool_wiring wiring = ends;
        wiring.ignores_interrupt = true;
        if (self->line->stages.items[i].has_no_input)
            each->input = open("/dev/null", O_RDONLY | O_CLOEXEC);
        if (each->input >= 0)
            wiring.input = each->input;
        if (i + 1 < count) {
            int joint[2];
            if (!tool_open_pipe(joint, error))
                return false;
            each[1].input = joint[0];
            wiring.output = each->output = joint[1];
        }
        if (!tool_spawn(&self->line->stages.items[i].command, wiring, &each->id, error))
            return false;
    }
    return true;
}

/* Stages work one after another, so the first that is left is the one at work. */
static size_t first_running(const run *self)
{
    size_t i = 0;
    while (i < self->line->stages.count && !self->processes[i].id)
        i++;
    return i;
}

static bool blame(run *self, const pipeline_stage *stage, int status, pyr_error *error)
{
    self->outcome->exit_code = tool_exit_code(status);
    bool spoke =
        WIFEXITED(status) && (stage->explains_exit || WEXITSTATUS(status) <= TOOL_EXIT_USAGE);
    if (self->outcome->interrupted && WIFSIGNALED(status))
        return pyr_fail(error, "interrupted");
    if (spoke)
        return pyr_fail(error, "%s", "");
    return tool_fail_with_status(error, stage->command.words.items[0], status);
}

static bool reap(run *self, pyr_error *error)
{
    for (size_t i = 0; i < self->line->stages.count; i++) {
        process *each = &self->processes[i];
        int status;
        if (!each->id || waitpid(each->id, &status, WNOHANG) <= 0)
            continue;
        each->id = 0;
        if (status != 0)
            return blame(self, &self->line->stages.items[i], status, error);
        tool_close(&each->input);
        tool_close(&each->output);
    }
    return true;
}

static bool interrupt(run *self, size_t working, pyr_error *error)
{
    if (self->outcome->interrupted)
        return pyr_clock() - self->asked_at < ECHO_SECONDS || pyr_fail(error, "interrupted");
    self->outcome->interrupted = true;
    if (!self->line->stages.items[working].hands_on)
        return pyr_fail(error, "interrupted");
    self->asked_at = pyr_clock();
    /* A later search would otherwise take up all the time that this one leaves. */
    for (size_t i = working; i < self->line->stages.count; i++)
        if (self->processes[i].id && self->line->stages.items[i].hands_on)
            kill(self->processes[i].id, TOOL_HAND_ON_SIGNAL);
    return true;
}

static bool wait_for_all(run *self, pyr_error *error)
{
    for (size_t working; (working = first_running(self)) < self->line->stages.count;) {
        char number = 0;
        if (read(signal_pipe[0], &number, 1) < 0 && errno != EINTR)
            return pyr_fail(error, "cannot wait for the stages: %s", strerror(errno));
        if (!(number == SIGINT ? interrupt(self, working, error) : reap(self, error)))
            return false;
    }
    return true;
}

static void end_all(run *self)
{
    size_t count = self->line->stages.count;
    for (size_t i = 0; i < count; i++)
        if (self->processes[i].id) {
            kill(self->processes[i].id, SIGTERM);
            kill(self->processes[i].id, SIGCONT);
        }
    for (size_t i = 0; i < count; i++) {
        if (self->processes[i].id)
            tool_wait(self->processes[i].id);
    }
    for (size_t i = 0; i < count; i++) {
        tool_close(&self->processes[i].input);
        tool_close(&self->processes[i].output);
    }
}

bool pipeline_run(const pipeline *line, tool_wiring ends, pipeline_outcome *outcome,
                  pyr_error *error)
{
    *outcome = (pipeline_outcome){.exit_code = TOOL_EXIT_FAILED};
    run self = {.line = line, .outcome = outcome};
    if (line->failed || !(self.processes = PYR_ALLOC(line->stages.count, process)))
        return pyr_no_memory(error);
    for (size_t i = 0; i < line->stages.count; i++)
        self.processes[i] = (process){.input = -1, .output = -1};
    bool ok =
        listen_for_signals(error) && start_all(&self, ends, error) && wait_for_all(&self, error);
    end_all(&self);
    free(self.processes);
    return ok;
}
