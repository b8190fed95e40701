/* Written by `gplmp bindings`. Talks to `gplmp serve` over two pipes; gplmp.h has the interface.
   gplmp/bindings/server.py describes the messages. */
#ifndef _POSIX_C_SOURCE
#define _POSIX_C_SOURCE 200809L
#endif

#include "gplmp.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#ifndef __cplusplus
extern char **environ;
#endif

/* The environment variable GPLMP_PYTHON overrides this. */
static const char PYTHON[] = "python3";
/* As with -m gplmp, except that no file in the working folder can pass for a module. The launcher
   forks and ends, so the server is no child of ours, and a wait for all children does not see it. */
static const char LAUNCH[] =
    "import sys; sys.path[:] = filter(None, sys.path); del sys.argv[1]; import os, runpy; "
    "os.fork() and os._exit(0); "
    "runpy.run_module('gplmp', run_name='__main__')";
static const char GREETING[] = "gplmp-serve 1\n";
enum { START_SECONDS = 60, LOOK_MILLISECONDS = 200, END_MILLISECONDS = 2000 };
/* Most answers come sooner than a sleeping core wakes, so a wait begins with a few quick looks. */
enum { QUICK_LOOKS = 100 };

static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;
/* Our ends of the two pipes, and the server's end of the first. While that one is open here too, a
   write to a dead server cannot raise SIGPIPE. */
static int requests = -1, answers = -1, spare = -1;
static __thread char message[1024];

const char *gplmp_message(void) { return message; }

/* The server ends, even within a sum, when no process has these open. */
static void close_pipes(void) {
  close(requests);
  close(answers);
  close(spare);
  requests = answers = spare = -1;
}

/* Waits a little for the launcher to end. One that stays is a wrapper around Python, or it hangs. */
static void collect(pid_t launcher, int may_stay) {
  struct timespec millisecond = {0, 1000000};
  for (int i = 0; i < END_MILLISECONDS; i++) {
    if (waitpid(launcher, NULL, WNOHANG)) return;
    nanosleep(&millisecond, NULL);
  }
  if (may_stay) return;
  kill(launcher, SIGKILL);
  while (waitpid(launcher, NULL, 0) < 0 && errno == EINTR) continue;
}

/* A forked child must not share its parent's server. */
static void before_fork(void) { pthread_mutex_lock(&turn); }
static void in_parent(void) { pthread_mutex_unlock(&turn); }
static void in_child(void) {
  close_pipes();
  pthread_mutex_unlock(&turn);
}

static const char *interpreter(void) {
  const char *chosen = getenv("GPLMP_PYTHON");
  return chosen && *chosen ? chosen : PYTHON;
}

static int lost(const char *what) {
  close_pipes();
  snprintf(message, sizeof message,
           "the server %s. It is run by %.600s: GPLMP_PYTHON can name another Python that has gplmp",
           what, interpreter());
  return GPLMP_NO_SERVER;
}

/* Waits until `pipe_end` is ready. False if the server ends first, or `deadline` is not 0 and passes. */
static int is_ready(int pipe_end, short event, time_t deadline) {
  for (int quick_looks = QUICK_LOOKS;;) {
    struct pollfd watched[] = {{pipe_end, event, 0}, {answers, 0, 0}};
    int found = poll(watched, 2, quick_looks ? 0 : LOOK_MILLISECONDS);
    if (deadline && time(NULL) > deadline) return 0;
    if (found > 0) return watched[0].revents != 0;
    if (found < 0 && errno != EINTR) return 0;
    if (quick_looks) {
      quick_looks--;
      sched_yield();
    }
  }
}

static int send_all(const char *data, size_t size) {
  while (size) {
    ssize_t done = write(requests, data, size);
    if (done < 0 && ((errno != EAGAIN && errno != EINTR) || !is_ready(requests, POLLOUT, 0)))
      return 0;
    if (done > 0) data += done, size -= (size_t)done;
  }
  return 1;
}

static int receive_all(char *data, size_t size, time_t deadline) {
  while (size) {
    if (!is_ready(answers, POLLIN, deadline)) return 0;
    ssize_t done = read(answers, data, size);
    if (done == 0 || (done < 0 && errno != EINTR)) return 0;
    if (done > 0) data += done, size -= (size_t)done;
  }
  return 1;
}

/* Both ends lie above the standard streams, even if those are closed, and no other program gets them. */
static int make_pipe(int *from, int *to) {
  int ends[2];
  if (pipe(ends)) return 0;
  *from = fcntl(ends[0], F_DUPFD_CLOEXEC, 3);
  *to = fcntl(ends[1], F_DUPFD_CLOEXEC, 3);
  close(ends[0]);
  close(ends[1]);
  return *from >= 0 && *to >= 0;
}

/* Whatever Python prints as it starts is passed over. */
static int is_greeted(void) {
  time_t deadline = time(NULL) + START_SECONDS;
  for (size_t matched = 0; GREETING[matched];) {
    char next;
    if (!receive_all(&next, 1, deadline)) return 0;
    matched = next == GREETING[matched] ? matched + 1 : (size_t)(next == GREETING[0]);
  }
  return 1;
}

static int start_server(void) {
  static int is_fork_handled;
  const char *words[] = {interpreter(), "-c", LAUNCH, "gplmp", "serve", NULL};
  posix_spawn_file_actions_t actions;
  pid_t launcher = 0;
  int its_output = -1, failure;
  if (!is_fork_handled) is_fork_handled = !pthread_atfork(before_fork, in_parent, in_child);
  if (!make_pipe(&spare, &requests) || !make_pipe(&answers, &its_output)) {
    failure = errno;
  } else if (!(failure = posix_spawn_file_actions_init(&actions))) {
    posix_spawn_file_actions_adddup2(&actions, spare, 0);
    posix_spawn_file_actions_adddup2(&actions, its_output, 1);
    failure = posix_spawnp(&launcher, words[0], &actions, NULL, (char *const *)words, environ);
    posix_spawn_file_actions_destroy(&actions);
  }
  close(its_output);
  if (failure) {
    snprintf(message, sizeof message,
             "cannot start the server with %.600s: %s. GPLMP_PYTHON can name another Python",
             words[0], strerror(failure));
    close_pipes();
    return GPLMP_NO_SERVER;
  }
  fcntl(requests, F_SETFL, O_NONBLOCK);
  int has_started = is_greeted();
  collect(launcher, has_started);
  return has_started ? GPLMP_OK : lost("did not start");
}

void gplmp_stop(void) {
  pthread_mutex_lock(&turn);
  close_pipes();
  pthread_mutex_unlock(&turn);
}

/* Sends `request`, and fills `answer` with the length of the message, the statuses and the values. */
static int exchange(const char *request, size_t request_size, char *answer, size_t answer_size) {
  int length;
  char next;
  if (answers < 0 && start_server() != GPLMP_OK) return GPLMP_NO_SERVER;
  if (!send_all(request, request_size) || !receive_all(answer, answer_size, 0)) return lost("died");
  memcpy(&length, answer, sizeof length);
  for (int i = 0; i < length; i++) {
    if (!receive_all(&next, 1, 0)) return lost("died");
    if ((size_t)i + 1 < sizeof message) message[i] = next, message[i + 1] = 0;
  }
  return GPLMP_OK;
}

static int refuse(int status, const char *why) {
  snprintf(message, sizeof message, "%s", why);
  return status;
}

int gplmp_request(int size, int count, const int *weights, const void *numbers, const int *sides,
                  void *values, int *statuses) {
  size_t n = count > 0 ? (size_t)count : 0, total = n, pair = 2 * (size_t)size;
  int status = GPLMP_OK, head[2] = {size, count};
  if (count < 0 || (n && !(weights && numbers && values)))
    status = refuse(GPLMP_BAD_INPUT, "the count is negative, or an array is missing");
  for (size_t i = 0; i < n && !status; total += (size_t)weights[i++])
    if (weights[i] < 0) status = refuse(GPLMP_BAD_INPUT, "a weight is negative");
  if (!status && n) {
    size_t start = sizeof head + n * sizeof(int), sides_start = start + total * pair;
    size_t request_size = sides_start + total * sizeof(int), values_start = (n + 1) * sizeof(int);
    char *request = (char *)calloc(request_size, 1), *answer = (char *)malloc(values_start + n * pair);
    if (request && answer) {
      memcpy(request, head, sizeof head);
      memcpy(request + sizeof head, weights, n * sizeof(int));
      memcpy(request + start, numbers, total * pair);
      if (sides) memcpy(request + sides_start, sides, total * sizeof(int));
      pthread_mutex_lock(&turn);
      status = exchange(request, request_size, answer, values_start + n * pair);
      pthread_mutex_unlock(&turn);
    } else {
      status = refuse(GPLMP_PAST_LIMIT, "out of memory");
    }
    int is_answered = !status;
    if (is_answered) memcpy(values, answer + values_start, n * pair);
    for (size_t i = 0; is_answered && i < n; i++) {
      int own;
      memcpy(&own, answer + (i + 1) * sizeof(int), sizeof own);
      if (statuses) statuses[i] = own;
      if (!status) status = own;
    }
    free(request);
    free(answer);
    if (is_answered) return status;
  }
  if (values) memset(values, 0xff, n * pair); /* NaN, in either format. */
  for (size_t i = 0; statuses && i < n; i++) statuses[i] = status;
  return status;
}

static int one_gpl(size_t size, int weight, const void *letters, const int *sides, const void *y,
                   void *value) {
  size_t m = weight > 0 ? (size_t)weight : 0;
  char *numbers = (char *)malloc((m + 1) * 2 * size);
  int *all_sides = (int *)calloc(m + 1, sizeof(int));
  int is_whole = numbers && all_sides && (letters || !m);
  if (is_whole) {
    if (m) memcpy(numbers, letters, m * 2 * size);
    if (m && sides) memcpy(all_sides, sides, m * sizeof(int));
    memcpy(numbers + m * 2 * size, y, 2 * size);
  }
  int status = gplmp_request((int)size, 1, &weight, is_whole ? numbers : NULL, all_sides, value, NULL);
  free(numbers);
  free(all_sides);
  return status;
}

int gplmp_G(int weight, const gplmp_complex *letters, const int *sides, gplmp_complex y,
            gplmp_complex *value) {
  return one_gpl(sizeof(double), weight, letters, sides, &y, value);
}

int gplmp_G_many(int count, const int *weights, const gplmp_complex *numbers, const int *sides,
                 gplmp_complex *values, int *statuses) {
  return gplmp_request(sizeof(double), count, weights, numbers, sides, values, statuses);
}

#ifdef GPLMP_HAS_QUAD
int gplmp_G_quad(int weight, const gplmp_complex_quad *letters, const int *sides,
                 gplmp_complex_quad y, gplmp_complex_quad *value) {
  return one_gpl(sizeof(gplmp_quad), weight, letters, sides, &y, value);
}

int gplmp_G_many_quad(int count, const int *weights, const gplmp_complex_quad *numbers,
                      const int *sides, gplmp_complex_quad *values, int *statuses) {
  return gplmp_request(sizeof(gplmp_quad), count, weights, numbers, sides, values, statuses);
}
#endif

void gplmp_abort(void) {
  /* A second thread that fails waits here, while the first ends the program. */
  static pthread_mutex_t ending = PTHREAD_MUTEX_INITIALIZER;
  pthread_mutex_lock(&ending);
  fprintf(stderr, "gplmp: %s\n", message);
  exit(2);
}
