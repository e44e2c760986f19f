#include <cstdio>
#include <cstdlib>
#include <thread>

#include "spool.h"
#include "stats.h"

static queue jobs;
static printer laser;
static Stats stats;

static void print_jobs() {
    for (;;) {
        job *next = queue_take(&jobs);
        printer_print(&laser, next);
        stats.record(next->user, next->pages);
        std::free(next);
    }
}

// Obeys one command a line, such as "p 3 12": print 12 pages for user 3.
static void serve(std::FILE *client) {
    char command;
    int user, pages;
    while (client && std::fscanf(client, " %c %d %d", &command, &user, &pages) == 3) {
        if (user < 0 || user >= USER_LIMIT)
            continue;
        switch (command) {
        case 'p': std::printf("%d\n", submit_job(&jobs, user, pages)); break;
        case 'r': quota_revoke(&jobs, user); break;
        case 'c': queue_cancel_all(&jobs, &laser); break;
        case 'u': std::printf("%d pages\n", stats.pages_of(user)); break;
        case 't': std::printf("%d pages, %d users\n", stats.total_pages(), stats.active_users()); break;
        case 'z': stats.reset(); break;
        }
    }
}

// Each argument names a client's pipe.
int main(int argc, char **argv) {
    queue_init(&jobs);
    printer_init(&laser);
    std::thread(print_jobs).detach();
    for (int i = 1; i < argc; i++)
        std::thread(serve, std::fopen(argv[i], "r")).detach();
    serve(stdin);
    std::quick_exit(0);
}
