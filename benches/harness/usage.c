/* usage REPORT COMMAND...: runs a command, and writes its CPU seconds and peak KB to REPORT.
   A child inherits its parent's peak memory, so the parent has to be this small. */
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { CPU_SECONDS = 120, NOT_STARTED = 127 };

static double seconds(struct timeval time) { return time.tv_sec + time.tv_usec / 1e6; }

int main(int argc, char **argv) {
    if (argc < 3) return NOT_STARTED;
    pid_t child = fork();
    if (child == 0) {
        setrlimit(RLIMIT_CPU, &(struct rlimit){CPU_SECONDS, CPU_SECONDS});
        execvp(argv[2], argv + 2);
        perror(argv[2]);
        _exit(NOT_STARTED);
    }
    int status;
    struct rusage used;
    FILE *report = fopen(argv[1], "w");
    if (!report || child < 0 || wait4(child, &status, 0, &used) < 0) return NOT_STARTED;
    fprintf(report, "%f %ld\n", seconds(used.ru_utime) + seconds(used.ru_stime), used.ru_maxrss);
    fclose(report);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
