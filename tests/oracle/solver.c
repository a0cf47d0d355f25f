/* A solver for the JSON Lines protocol: the linear kernel, with a penalty.
 * With any argument, it ignores min_size in the last segment. */
#define _POSIX_C_SOURCE 200809L
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static double *x, *sums, *best;
static int *start;

/* The text after a key and its colon. */
static char *field(char *line, const char *key) { return strchr(strstr(line, key), ':') + 1; }

static void print_ends(int t) {
    if (start[t]) print_ends(start[t]), putchar(',');
    printf("%d", t);
}

int main(int argc, char **argv) {
    char *line = NULL;
    size_t size = 0;
    (void)argv;
    while (getline(&line, &size, stdin) > 0) {
        char *end, *text = field(line, "\"penalty\"");
        double penalty = strtod(text, &end);
        int min_size = atoi(field(line, "\"min_size\"")), n = -1, count = 0;
        printf("{\"id\": %d, ", atoi(field(line, "\"id\"")));
        if (end == text || !strstr(line, "\"linear\"")) {
            puts("\"skip\": \"linear and penalised only\"}");
            fflush(stdout);
            continue;
        }
        /* The line has more characters than it has numbers. */
        x = realloc(x, size * sizeof *x), sums = realloc(sums, size * sizeof *sums);
        best = realloc(best, size * sizeof *best), start = realloc(start, size * sizeof *start);
        if (!x || !sums || !best || !start) return 1;
        best[0] = 0;
        for (text = field(line, "\"x\""); *text != '"';) {
            n += *text == '[';
            x[count] = strtod(text, &end);
            if (end > text) count++, text = end; else text++;
        }
        int p = count / n;
        for (int t = 1; t <= n; t++) {
            double to_newest = 0;
            sums[t - 1] = 0, best[t] = INFINITY, start[t] = 0;
            for (int s = t - 1; s >= 0; s--) {
                for (int c = 0; c < p; c++) to_newest += pow(x[s * p + c] - x[(t - 1) * p + c], 2);
                sums[s] += to_newest;
                double total = best[s] + sums[s] / (t - s) + penalty;
                if ((t - s >= min_size || (argc > 1 && t == n)) && total < best[t])
                    best[t] = total, start[t] = s;
            }
        }
        printf("\"breakpoints\": [");
        print_ends(n);
        puts("]}");
        fflush(stdout);
    }
    return 0;
}
